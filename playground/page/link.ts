/**
 * A program in a link's fragment, which no server sees: `#language=` or `#language+node=`, and then the text, deflated, in
 * URL-safe base64.
 */

import type { Language } from "../../src/index.ts";
import type { Program } from "../protocol.ts";

const FRAGMENT = /^#(javascript|typescript|apfl)(\+node)?=(.*)$/;
const MAX_BYTES = 2 ** 20;
const TOO_LONG = "A link can hold a program of 1 MiB at most.";

/** Undefined as soon as there are too many: a short link can inflate to gigabytes. */
async function transformed(blob: Blob, transform: GenericTransformStream): Promise<Blob | undefined> {
  const reader = blob.stream().pipeThrough<Uint8Array<ArrayBuffer>>(transform).getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let size = 0; size <= MAX_BYTES; ) {
    const { done, value } = await reader.read();
    if (done) return new Blob(chunks);
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  return undefined;
}

export async function fragmentOf({ language, text, node }: Program): Promise<string> {
  const plain = new Blob([text]);
  const packed = plain.size <= MAX_BYTES && (await transformed(plain, new CompressionStream("deflate")));
  if (!packed) throw new Error(TOO_LONG);
  const binary = Array.from(new Uint8Array(await packed.arrayBuffer()), (byte) => String.fromCharCode(byte)).join("");
  return `#${language}${node ? "+node" : ""}=${btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Undefined if the fragment is not meant to hold a program. */
export async function programOf(fragment: string): Promise<Program | undefined> {
  const [, language, node, encoded] = FRAGMENT.exec(fragment) ?? [];
  if (language === undefined) return undefined;
  let plain: Blob | undefined;
  try {
    const binary = atob(encoded.replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
    plain = await transformed(packed, new DecompressionStream("deflate"));
  } catch {
    throw new Error("The program in this link is damaged or cut short.");
  }
  if (plain === undefined) throw new Error(TOO_LONG);
  return { language: language as Language, text: await plain.text(), ...(node && { node: true }) };
}
