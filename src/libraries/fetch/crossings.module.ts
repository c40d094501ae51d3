/** The guest's half of how these classes cross the border. The host's is src/sandbox/marshal/web-classes.ts. */

import { load } from "../services.ts";
import type { Any } from "../webidl.ts";
import { type Blob, blobOfParts, type File, fileOfParts, type LazyPart, type Part, partsOf } from "./blob.module.ts";
import type { Body } from "./body.module.ts";

const requests = () => load<typeof import("./request.module.ts")>("fetch/request");
const responses = () => load<typeof import("./response.module.ts")>("fetch/response");

type ReadRange = (start: number, end: number) => Promise<Uint8Array>;

/** A range of a host's Blob. */
class HostPart implements LazyPart {
  readonly size: number;

  constructor(
    readonly source: ReadRange,
    readonly start: number,
    readonly end: number,
  ) {
    this.size = end - start;
  }

  slice(start: number, end: number): LazyPart {
    return new HostPart(this.source, this.start + start, this.start + end);
  }

  read(): Promise<Uint8Array> {
    return this.source(this.start, this.end);
  }
}

const packParts = (parts: readonly Part[]): unknown[] =>
  parts.map((part) => (part instanceof HostPart ? { read: part.source, start: part.start, end: part.end } : part));

/** It leaves the body used, as sending it would. */
function packBody(body: Body | null): unknown {
  if (body === null) return null;
  body.checkUsable();
  return Array.isArray(body.content) ? packParts(body.take() as Part[]) : body.stream;
}

const unpackBody = (chunks: Required<AsyncIterator<Uint8Array>> | null): ReadableStream | null =>
  chunks &&
  new ReadableStream({
    type: "bytes",
    async pull(controller) {
      let next = await chunks.next();
      while (!next.done && next.value.length === 0) next = await chunks.next();
      if (!next.done) return controller.enqueue(next.value as Any);
      controller.close();
      (controller.byobRequest as Any)?.respond(0);
    },
    cancel: async (reason) => void (await chunks.return(reason)),
  });

export const HeadersCrossing = {
  pack: (headers: Headers) => [...headers],
  unpack: (entries: [string, string][]) => new Headers(entries),
};

export const BlobCrossing = {
  pack: (blob: Blob) => ({ parts: packParts(partsOf(blob)), type: blob.type }),
  unpack: ({ read, size, type }: Any) => blobOfParts([new HostPart(read, 0, size)], type),
};

export const FileCrossing = {
  pack: (file: File) => ({ ...BlobCrossing.pack(file), name: file.name, lastModified: file.lastModified }),
  unpack: ({ read, size, name, type, lastModified }: Any) =>
    fileOfParts([new HostPart(read, 0, size)], name, { type, lastModified }),
};

export const FormDataCrossing = {
  pack: (form: FormData) => [...form],
  unpack(entries: [string, Any][]) {
    const form = new FormData();
    for (const [name, value] of entries) form.append(name, value);
    return form;
  },
};

/** Some hosts refuse a setting that they do not have, even with its default value. */
function changedSettings(request: Any): object {
  const changed = Object.entries(requests().DEFAULTS).filter(([name, usual]) => request[name] !== usual);
  return Object.fromEntries(changed.map(([name]) => [name, request[name]]));
}

export const RequestCrossing = {
  pack: (request: Any) => ({
    url: request.url,
    settings: changedSettings(request),
    headers: [...request.headers],
    signal: requests().requestSignal(request),
    body: packBody(requests().requestBody(request)),
  }),
  unpack({ url, settings, headers, body, signal }: Any) {
    // No constructor takes the mode "navigate", and a stream does not go with the other two.
    const mode = settings.mode === "navigate" || (body && settings.mode === "no-cors") ? undefined : settings.mode;
    const keepalive = body === null && settings.keepalive;
    return new Request(url, { ...settings, mode, keepalive, headers, signal, body: unpackBody(body), duplex: "half" });
  },
};

export const ResponseCrossing = {
  pack(response: Any) {
    const { status, statusText, url, redirected, type } = response;
    const body = packBody(responses().responseBody(response));
    return { status, statusText, url, redirected, type, headers: [...response.headers], body };
  },
  unpack(fields: Any) {
    const body = unpackBody(fields.body);
    // Only the headers of a response that was constructed can be changed.
    const isConstructed = fields.type === "default" && !fields.url && fields.status >= 200;
    return isConstructed ? new Response(body, fields) : responses().makeResponse(body, fields);
  },
};
