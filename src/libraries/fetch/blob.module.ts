/** https://w3c.github.io/FileAPI/ */

import { defineInterface } from "../services.ts";
import {
  type Any,
  CLONE,
  concatBytes,
  INSPECT,
  type Inspecting,
  isObject,
  membersOf,
  needArguments,
  show,
  toDictionary,
  toEnum,
  toSequence,
  toUsvString,
  viewOf,
} from "../webidl.ts";

/** Bytes that can only be read asynchronously, such as those of a host's Blob. */
export interface LazyPart {
  readonly size: number;
  slice(start: number, end: number): LazyPart;
  read(): Promise<Uint8Array>;
}

/** Blobs share their parts, so no script may ever get hold of one. */
export type Part = Uint8Array | LazyPart;

const CHUNK_BYTES = 65_536;

export let isBlob: (value: unknown) => value is Blob;
export let partsOf: (blob: Blob) => readonly Part[];
let fill: <T extends Blob>(blob: T, parts: readonly Part[], type: string) => T;

export const sizeOf = (part: Part): number => (part instanceof Uint8Array ? part.length : part.size);

const sliceOf = (part: Part, start: number, end: number): Part =>
  part instanceof Uint8Array ? part.subarray(start, end) : part.slice(start, end);

/** A copy of all the bytes. */
export async function readParts(parts: readonly Part[]): Promise<Uint8Array<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  for (const part of parts) chunks.push(part instanceof Uint8Array ? part : await part.read());
  return concatBytes(chunks);
}

export function streamOfParts(parts: readonly Part[]): ReadableStream<Uint8Array> {
  const waiting = parts.filter((part) => sizeOf(part) > 0).reverse();
  return new ReadableStream({
    type: "bytes",
    async pull(controller) {
      const part = waiting.pop();
      if (part !== undefined) {
        const size = sizeOf(part);
        if (size > CHUNK_BYTES) waiting.push(sliceOf(part, CHUNK_BYTES, size));
        const chunk = sliceOf(part, 0, Math.min(size, CHUNK_BYTES));
        controller.enqueue(chunk instanceof Uint8Array ? chunk.slice() : await readParts([chunk]));
      }
      if (waiting.length > 0) return;
      controller.close();
      (controller.byobRequest as Any)?.respond(0);
    },
  });
}

const normalType = (type: string): string => (/[^ -~]/.test(type) ? "" : type.toLowerCase());

const toBlobPart = (part: Any): Blob | ArrayBufferView | ArrayBuffer | string =>
  isBlob(part) || viewOf(part) !== undefined ? part : toUsvString(part);

/** Reads the options in the standard's order, and only then copies the bytes. */
function initialize(blob: Blob, given: readonly unknown[], options: Any): void {
  const { endings: choice = "transparent" } = options;
  const endings = toEnum(choice, ["transparent", "native"], "The option endings");
  const { type = "" } = options;
  const text = `${type}`;
  const parts = given.flatMap((part): readonly Part[] => {
    if (isBlob(part)) return partsOf(part);
    if (typeof part !== "string") return [(viewOf(part) as Uint8Array).slice()];
    return [new TextEncoder().encode(endings === "native" ? part.replace(/\r\n?/g, "\n") : part)];
  });
  fill(blob, parts, text);
}

/** An index of `slice`, which is [Clamp] and so rounds a half to the even side. */
function toOffset(value: Any, size: number): number {
  const number = +value || 0;
  const integer = Math.abs(number % 1) === 0.5 ? 2 * Math.round(number / 2) : Math.round(number);
  return integer < 0 ? Math.max(size + integer, 0) : Math.min(integer, size);
}

export class Blob {
  #parts: readonly Part[] = [];
  #size = 0;
  #type = "";

  constructor(parts: Any = undefined, options: Any = undefined) {
    const given = parts === undefined ? [] : toSequence(parts, toBlobPart, "The parts");
    if (parts !== undefined || options !== undefined) initialize(this, given, toDictionary(options, "The options"));
  }

  static {
    isBlob = (value): value is Blob => isObject(value) && #parts in value;
    partsOf = (blob) => blob.#parts;
    fill = (blob, parts, type) => {
      blob.#parts = parts;
      blob.#size = parts.reduce((sum, part) => sum + sizeOf(part), 0);
      blob.#type = normalType(type);
      return blob;
    };
  }

  get size(): number {
    return this.#size;
  }

  get type(): string {
    return this.#type;
  }

  slice(start: Any = 0, end: Any = Infinity, type: Any = ""): Blob {
    let [from, to] = [toOffset(start, this.#size), toOffset(end, this.#size)];
    const parts: Part[] = [];
    for (const part of this.#parts) {
      const size = sizeOf(part);
      if (Math.max(from, 0) < Math.min(to, size)) parts.push(sliceOf(part, Math.max(from, 0), Math.min(to, size)));
      from -= size;
      to -= size;
    }
    return blobOfParts(parts, `${type}`);
  }

  stream(): ReadableStream<Uint8Array> {
    return streamOfParts(this.#parts);
  }

  async text(): Promise<string> {
    return new TextDecoder().decode(await readParts(this.#parts));
  }

  async arrayBuffer(): Promise<ArrayBuffer> {
    return (await readParts(this.#parts)).buffer;
  }

  async bytes(): Promise<Uint8Array> {
    return await readParts(this.#parts);
  }

  [CLONE](): Blob {
    return blobOfParts(this.#parts, this.#type);
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, "size type"), how);
  }
}
defineInterface(Blob);

export class File extends Blob {
  readonly #name: string;
  readonly #lastModified: number;

  constructor(parts: Any, name: Any, options: Any = undefined) {
    needArguments("File", 2, arguments.length);
    super();
    const given = toSequence(parts, toBlobPart, "The parts");
    this.#name = toUsvString(name);
    const init = toDictionary(options, "The options");
    initialize(this, given, init);
    const { lastModified = Date.now() } = init;
    const time = +lastModified;
    this.#lastModified = Number.isFinite(time) ? Math.trunc(time) : 0;
  }

  get name(): string {
    return this.#name;
  }

  get lastModified(): number {
    return this.#lastModified;
  }

  override [CLONE](): File {
    return fileOfParts(partsOf(this), this.#name, { type: this.type, lastModified: this.#lastModified });
  }

  override [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, "size type name lastModified"), how);
  }
}
defineInterface(File);

/** These two take the parts as they are, without a copy. */
export const blobOfParts = (parts: readonly Part[], type = ""): Blob => fill(new Blob(), parts, type);

export const fileOfParts = (
  parts: readonly Part[],
  name: string,
  { type = "", lastModified }: { type?: string; lastModified?: number } = {},
): File => fill(new File([], name, { lastModified }), parts, type);
