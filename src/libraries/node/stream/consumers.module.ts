/** https://nodejs.org/api/webstreams.html#utility-consumers */

import { Buffer, toBytes } from "../buffer.module.ts";
import type { Any } from "../types.ts";

type Source = AsyncIterable<unknown>;

export async function buffer(source: Source): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const chunk of source) {
    const isBinary = ArrayBuffer.isView(chunk) || chunk instanceof ArrayBuffer;
    pieces.push(chunk instanceof ArrayBuffer ? new Uint8Array(chunk) : toBytes("chunk", isBinary ? chunk : `${chunk}`));
  }
  return Buffer.concat(pieces);
}

export async function text(source: Source): Promise<string> {
  const decoder = new TextDecoder();
  let whole = "";
  for await (const chunk of source)
    whole += typeof chunk === "string" ? chunk : decoder.decode(chunk as Any, { stream: true });
  return whole + decoder.decode();
}

export const arrayBuffer = async (source: Source): Promise<ArrayBuffer> => (await buffer(source)).buffer;
export const bytes = async (source: Source): Promise<Uint8Array> => new Uint8Array(await arrayBuffer(source));
export const blob = async (source: Source): Promise<Blob> => new Blob([await buffer(source)]);
export const json = async (source: Source): Promise<unknown> => JSON.parse(await text(source));
