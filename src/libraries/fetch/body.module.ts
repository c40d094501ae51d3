/**
 * https://fetch.spec.whatwg.org/#body-mixin. A body that was given as text, bytes or a Blob has no stream until a script
 * asks for one, so that `new Response(text).json()` does not load the streams.
 */

import { interfaceName, load } from "../services.ts";
import { type Any, concatBytes, isObject, toUsvString, viewOf } from "../webidl.ts";
import { blobOfParts, isBlob, type Part, partsOf, readParts, streamOfParts } from "./blob.module.ts";
import type { Headers } from "./headers.module.ts";
import { mimeTypeIn, serializeMimeType } from "./mime.ts";

const multipart = () => load<typeof import("./multipart.module.ts")>("fetch/multipart");

const isDisturbed = (stream: ReadableStream): boolean =>
  load<typeof import("../streams/streams.module.ts")>("streams/streams").isDisturbed(stream);

export class Body {
  /** Whether the parts have been read. */
  #isTaken = false;

  constructor(public content: readonly Part[] | ReadableStream) {}

  get stream(): ReadableStream {
    if (!Array.isArray(this.content)) return this.content as ReadableStream;
    const stream = streamOfParts(this.content);
    this.content = stream;
    if (this.#isTaken) void stream.getReader().cancel();
    return stream;
  }

  get isUsed(): boolean {
    return Array.isArray(this.content) ? this.#isTaken : isDisturbed(this.stream);
  }

  checkUsable(): void {
    if (this.isUsed) throw new TypeError("The body has already been read");
    if (!Array.isArray(this.content) && this.stream.locked) throw new TypeError("The body is locked to a reader");
  }

  /** Hands the content over, and leaves the body used. */
  take(): readonly Part[] | ReadableStream {
    this.checkUsable();
    const { content } = this;
    if (!Array.isArray(content)) return this.stream.pipeThrough(new TransformStream());
    this.#isTaken = true;
    this.content = [];
    return content;
  }

  clone(): Body {
    this.checkUsable();
    if (Array.isArray(this.content)) return new Body(this.content);
    const [kept, given] = this.stream.tee();
    this.content = kept;
    return new Body(given);
  }

  async read(): Promise<Uint8Array<ArrayBuffer>> {
    if (Array.isArray(this.content)) return await readParts(this.take() as Part[]);
    this.checkUsable();
    const reader = this.stream.getReader();
    const chunks: Uint8Array[] = [];
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      if (!(next.value instanceof Uint8Array)) throw new TypeError("Each chunk of a body must be a Uint8Array");
      // The source may fill the same buffer again.
      chunks.push(new Uint8Array(next.value));
    }
    return concatBytes(chunks);
  }
}

/** https://fetch.spec.whatwg.org/#concept-bodyinit-extract. It also sets the type, unless the headers have one. */
export function extractBody(source: Any, headers: Headers): Body {
  const [content, type] = contentOf(source);
  const body = new Body(content);
  body.checkUsable();
  if (type && !headers.has("content-type")) headers.set("content-type", type);
  return body;
}

function contentOf(source: Any): [content: Body["content"], type?: string] {
  const text = (): Part[] => [new TextEncoder().encode(toUsvString(source))];
  const kind = isObject(source) ? interfaceName(source) : undefined;
  if (isBlob(source)) return [partsOf(source), source.type];
  if (kind === "ReadableStream") return [source];
  if (kind === "URLSearchParams") return [text(), "application/x-www-form-urlencoded;charset=UTF-8"];
  if (kind === "FormData") {
    const { parts, type } = multipart().encodeForm(source);
    return [parts, type];
  }
  const bytes = viewOf(source);
  if (bytes !== undefined) return [[bytes.slice()]];
  // As in Node.
  if (isObject(source) && typeof source[Symbol.asyncIterator] === "function") return [streamOfChunks(source)];
  return [text(), "text/plain;charset=UTF-8"];
}

function streamOfChunks(chunks: AsyncIterable<unknown>): ReadableStream {
  async function* encoded() {
    for await (const chunk of chunks) yield typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk;
  }
  return ReadableStream.from(encoded());
}

export interface Message {
  readonly headers: Headers;
  body: Body | null;
}

const bytesOf = ({ body }: Message) => body?.read() ?? new Uint8Array(0);
const typeOf = ({ headers }: Message) => mimeTypeIn(headers.get("content-type") ?? "");

/** Gives a class the members that read its body. `messageOf` must throw for an object of another class. */
export function includeBody(maker: { prototype: object }, messageOf: (object: Any) => Message): void {
  const members = {
    get body() {
      return messageOf(this).body?.stream ?? null;
    },
    get bodyUsed() {
      return messageOf(this).body?.isUsed ?? false;
    },
    async arrayBuffer() {
      return (await bytesOf(messageOf(this))).buffer;
    },
    async blob() {
      const bytes = await bytesOf(messageOf(this));
      const type = typeOf(messageOf(this));
      return blobOfParts([bytes], type && serializeMimeType(type));
    },
    async bytes() {
      return await bytesOf(messageOf(this));
    },
    async formData() {
      return multipart().decodeForm(await bytesOf(messageOf(this)), typeOf(messageOf(this)));
    },
    async json() {
      return JSON.parse(new TextDecoder().decode(await bytesOf(messageOf(this))));
    },
    async text() {
      return new TextDecoder().decode(await bytesOf(messageOf(this)));
    },
  };
  Object.defineProperties(maker.prototype, Object.getOwnPropertyDescriptors(members));
}
