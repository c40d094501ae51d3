/** https://nodejs.org/api/buffer.html#nodebuffer-module-apis */

import { asBuffer, Buffer, isAnyArrayBuffer, MAX_LENGTH, printing } from "./buffer.module.ts";
import { bytesOf, encodingNamed } from "./encodings.module.ts";
import { checkNumber, invalidType, withLazy, withMissing } from "./errors.module.ts";

const MAX_STRING_LENGTH = 2 ** 29 - 24;

function contentOf(input: unknown): Uint8Array {
  if (isAnyArrayBuffer(input)) return new Uint8Array(input);
  if (ArrayBuffer.isView(input)) return bytesOf(input);
  throw invalidType("input", "an instance of ArrayBuffer, Buffer, or TypedArray", input);
}

function isUtf8(input: unknown): boolean {
  const bytes = contentOf(input);
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

function transcode(source: Uint8Array, from: string, to: string): Buffer {
  const target = encodingNamed(to);
  const text = encodingNamed(from).decode(contentOf(source));
  const unfit = { ascii: /[^\0-\x7f]/gu, latin1: /[^\0-\xff]/gu }[target.name];
  return asBuffer(target.encode(unfit === undefined ? text : text.replace(unfit, "?")));
}

const members = {
  Buffer,
  SlowBuffer: Buffer.allocUnsafeSlow,
  transcode,
  isUtf8,
  isAscii: (input: unknown): boolean => contentOf(input).every((byte) => byte < 128),
  kMaxLength: MAX_LENGTH,
  kStringMaxLength: MAX_STRING_LENGTH,
  constants: { MAX_LENGTH, MAX_STRING_LENGTH },
  atob,
  btoa,
  get INSPECT_MAX_BYTES(): number {
    return printing.mostBytes;
  },
  set INSPECT_MAX_BYTES(count: number) {
    checkNumber("INSPECT_MAX_BYTES", count);
    printing.mostBytes = count;
  },
};

export default withMissing("buffer", withLazy(members, { Blob: () => Blob, File: () => File }), "resolveObjectURL");
