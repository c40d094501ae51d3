/**
 * The host's half of how the web's classes cross. The guest's is the module `crossings` of each library. A snapshot keeps
 * the libraries that it has used, so the data that the halves exchange is a stored format: fields may only be added.
 */

// biome-ignore-all lint/suspicious/noExplicitAny: a script can change the data, so the host's constructors check it

import type { Crossing } from "../../runtime/libraries/library.ts";
import { plumbing } from "../types/markers.ts";

/** Reads a host's stream an item at a time. It locks the stream only when the first is asked for. */
class StreamChunks {
  #reader: ReadableStreamDefaultReader | undefined;
  readonly #stream: ReadableStream;

  constructor(stream: ReadableStream) {
    this.#stream = stream;
  }

  next(): Promise<unknown> {
    this.#reader ??= this.#stream.getReader();
    return this.#reader.read();
  }

  /** Unlike the stream's own iterator, it does not wait for a read that is under way. */
  return(reason: unknown): Promise<void> {
    return (this.#reader ?? this.#stream).cancel(reason);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}

/** Some polyfills of `fetch` have a Node stream for a body, which is an async iterable as it is. */
const chunksOf = (body: any): unknown =>
  typeof body?.getReader === "function" ? new StreamChunks(body) : (body ?? null);

const streamOf = ({ chunks, cancel }: any): ReadableStream =>
  new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      async cancel(reason) {
        try {
          await cancel(reason);
        } finally {
          await chunks.return();
        }
      },
    },
    { highWaterMark: 0 },
  );

/** By the function through which a script reads them. */
const blobs = new WeakMap<object, Blob>();

/** The bytes of a host's Blob can only be read asynchronously, so they stay with the host until a script does that. */
function packBlob(blob: Blob): object {
  const read = plumbing(
    "a Blob",
    async (start: number, end: number) => new Uint8Array(await blob.slice(start, end).arrayBuffer()),
  );
  blobs.set(read, blob);
  const { size, type, name, lastModified } = blob as File;
  return { read, size, type, name, lastModified };
}

const hostPart = (part: any): any => blobs.get(part.read)?.slice(part.start, part.end) ?? part;

/** A body that is no stream keeps its known length, and can be sent again after a redirect. */
const bodyOf = (body: any): any => (Array.isArray(body) ? new Blob(body.map(hostPart)) : body);

const REQUEST_SETTINGS = "cache credentials integrity keepalive method mode redirect referrer referrerPolicy".split(
  " ",
);

function unpackResponse({ body, status, statusText, headers, url, redirected, type }: any): Response {
  if (type === "error") return Response.error();
  const response = new Response(bodyOf(body), { status, statusText, headers });
  // No constructor sets these.
  const fetched = { url: { value: `${url}` }, redirected: { value: redirected === true }, type: { value: `${type}` } };
  return type === "default" && url === "" ? response : Object.defineProperties(response, fetched);
}

/** By the promise of their abort, with the function that keeps the guest's signal alive. */
const mirrors = new WeakMap<object, AbortSignal>();
const mirrored = new WeakMap<AbortSignal, unknown>();

function unpackSignal({ reason, aborting, keep }: any): AbortSignal {
  if (aborting === undefined) return AbortSignal.abort(reason);
  let signal = mirrors.get(aborting);
  if (signal === undefined) {
    const controller = new AbortController();
    const abort = (why: unknown): void => controller.abort(why);
    Promise.resolve(aborting).then((outcome) => abort(outcome?.reason), abort);
    signal = controller.signal;
    mirrors.set(aborting, signal);
    mirrored.set(signal, keep);
  }
  return signal;
}

const crossing = (
  library: string,
  tag: string,
  pack: Crossing["pack"],
  unpack: Crossing["unpack"],
): [string, Crossing] => [tag, { target: `${library}/crossings#${tag}Crossing`, pack, unpack }];

/** By tag. An AbortSignal is packed by host-signals.ts, as that needs the sandbox. */
export const webCrossings = new Map<string, Crossing>([
  crossing(
    "url",
    "URL",
    (url) => url.href,
    (href) => new URL(href),
  ),
  crossing(
    "url",
    "URLSearchParams",
    (params) => `${params}`,
    (text) => new URLSearchParams(`${text}`),
  ),
  crossing("events", "AbortSignal", undefined, unpackSignal),
  crossing("streams", "ReadableStream", chunksOf, streamOf),
  crossing(
    "fetch",
    "Headers",
    (headers) => [...headers],
    (entries) => new Headers(entries),
  ),
  crossing("fetch", "Blob", packBlob, ({ parts, type }) => new Blob(parts.map(hostPart), { type })),
  crossing(
    "fetch",
    "File",
    packBlob,
    ({ parts, name, type, lastModified }) => new File(parts.map(hostPart), name, { type, lastModified }),
  ),
  crossing(
    "fetch",
    "FormData",
    (form) => [...form],
    (entries) => {
      const form = new FormData();
      for (const [name, value] of entries) form.append(name, value);
      return form;
    },
  ),
  crossing(
    "fetch",
    "Request",
    (request) => ({
      url: request.url,
      settings: Object.fromEntries(REQUEST_SETTINGS.map((name) => [name, request[name]])),
      headers: [...request.headers],
      body: chunksOf(request.body),
      signal: request.signal,
    }),
    ({ url, settings, headers, body, signal }) => {
      const known = Object.fromEntries(REQUEST_SETTINGS.map((name) => [name, settings[name]]));
      return new Request(url, { ...known, headers, signal, body: bodyOf(body), duplex: "half" } as RequestInit);
    },
  ),
  crossing(
    "fetch",
    "Response",
    ({ status, statusText, headers, url, redirected, type, body }) => ({
      status,
      statusText,
      headers: [...headers],
      url,
      redirected,
      type,
      body: chunksOf(body),
    }),
    unpackResponse,
  ),
]);
