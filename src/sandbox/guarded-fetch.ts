/** A `fetch` for scripts, which reaches only what the host allows. It needs nothing of the engine but `withContext`. */

import { withContext } from "./types/markers.ts";
import type { GuardedFetchOptions, HostFetch } from "./types/options.ts";
import { checkGuardedFetchOptions } from "./types/validation.ts";

const DEFAULT_MAX_BYTES = 2 ** 24;
const MAX_REDIRECTS = 20;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const BODY_HEADERS = ["content-encoding", "content-language", "content-length", "content-location", "content-type"];
const CREDENTIAL_HEADERS = ["authorization", "cookie", "proxy-authorization"];

const ignore = (): void => {};

/** One request of a chain of redirects. */
interface Hop {
  readonly url: URL;
  readonly method: string;
  readonly headers: Headers;
  readonly body: RequestInit["body"];
}

const isHttp = ({ protocol }: URL): boolean => protocol === "http:" || protocol === "https:";

const isStream = (body: unknown): boolean =>
  body instanceof ReadableStream || (typeof body === "object" && body !== null && Symbol.asyncIterator in body);

function originOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url !== undefined && isHttp(url) && url.href === `${url.origin}/` && !url.host.includes("*")) return url.origin;
  throw new TypeError(`The option allow must list origins such as "https://example.com", not ${JSON.stringify(text)}`);
}

/** Fails, and cancels its source, when more than so many bytes come through. */
function limited(body: ReadableStream<Uint8Array>, maxBytes: number, what: string): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  let bytes = 0;
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await reader.read();
        if (done) return controller.close();
        bytes += value.length;
        if (bytes <= maxBytes) return controller.enqueue(value);
        reader.cancel().catch(ignore);
        throw new TypeError(`The body of the ${what} is over the limit of ${maxBytes} bytes`);
      },
      cancel: (reason) => reader.cancel(reason),
    },
    { highWaterMark: 0 },
  );
}

/** Takes only the standard's options: some hosts have others that choose a proxy, a socket or a certificate. */
async function firstHop(input: unknown, init: RequestInit, maxBytes: number): Promise<Hop> {
  const given = input instanceof Request ? input : undefined;
  const { method = given?.method, headers = given?.headers } = init;
  const checked = new Request(given?.url ?? `${input}`, { method, headers });
  let body = init.body ?? null;
  if (body === null && given?.body) {
    // A Request does not tell whether its body could be sent again after a redirect.
    body = await new Response(limited(given.body, Math.max(maxBytes, DEFAULT_MAX_BYTES), "request")).blob();
  }
  const sent = new Headers(checked.headers);
  // It could name another site at the same address.
  sent.delete("host");
  return { url: new URL(checked.url), method: checked.method, headers: sent, body };
}

// https://fetch.spec.whatwg.org/#http-redirect-fetch
function nextHop({ url: from, method, headers, body }: Hop, status: number, location: string): Hop {
  const url = new URL(location, from);
  const kept = new Headers(headers);
  if (url.origin !== from.origin) for (const name of CREDENTIAL_HEADERS) kept.delete(name);
  if (status === 303 ? method !== "GET" && method !== "HEAD" : status < 303 && method === "POST") {
    for (const name of BODY_HEADERS) kept.delete(name);
    return { url, method: "GET", headers: kept, body: null };
  }
  if (isStream(body)) throw new TypeError("A request whose body is a stream cannot follow this redirect");
  return { url, method, headers: kept, body };
}

function limitedResponse(response: Response, url: URL, redirected: boolean, maxBytes: number): Response {
  const { body, status, statusText, headers, type } = response;
  const hasBody = body !== null && ![204, 205, 304].includes(status);
  // The constructor refuses an unusual status, and sets neither the address nor the type.
  const init = { status: status >= 200 && status <= 599 ? status : 500, statusText, headers };
  return Object.defineProperties(new Response(hasBody ? limited(body, maxBytes, "response") : null, init), {
    status: { value: status },
    url: { value: url.href.split("#")[0] },
    redirected: { value: redirected },
    type: { value: type },
  });
}

/** Gives a `fetch` for `globals`. It checks every redirect, limits the size of a response, and ends with the run. */
export function guardedFetch(options: GuardedFetchOptions): HostFetch {
  const { allow, maxBytes = DEFAULT_MAX_BYTES, fetch: send } = checkGuardedFetchOptions(options);
  const origins = typeof allow === "function" ? [] : allow.map(originOf);

  async function check({ url, method, headers }: Hop, isRedirect: boolean): Promise<void> {
    const isAllowed =
      isHttp(url) &&
      (typeof allow === "function" ? await allow(new Request(url, { method, headers })) : origins.includes(url.origin));
    if (isAllowed) return;
    const place = isHttp(url) ? url.origin : `a ${url.protocol} URL`;
    throw new TypeError(`${isRedirect ? "A redirect" : "This request"} to ${place} is not allowed`);
  }

  return withContext(async function fetch(call, input: unknown, settings?: RequestInit): Promise<Response> {
    const init = settings ?? {};
    const given = input instanceof Request ? input : undefined;
    const { redirect = given?.redirect ?? "follow", signal: own = given?.signal } = init;
    if (!["follow", "manual", "error"].includes(redirect)) throw new TypeError(`${redirect} is no value for redirect`);
    const signal = AbortSignal.any(own ? [call.signal, own] : [call.signal]);
    let hop = await firstHop(input, init, maxBytes);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      await check(hop, redirects > 0);
      signal.throwIfAborted();
      const { url, method, headers, body } = hop;
      const sent = { method, headers, body, signal, redirect: "manual", duplex: "half" } as const;
      const response = await (send ?? globalThis.fetch)(url.href, sent);
      if (response.type === "opaqueredirect") throw new TypeError("This host does not show where a redirect leads");
      const location = REDIRECT_STATUSES.includes(response.status) ? response.headers.get("location") : null;
      if (location === null || redirect === "manual") return limitedResponse(response, url, redirects > 0, maxBytes);
      response.body?.cancel().catch(ignore);
      if (redirect === "error") throw new TypeError('The request was redirected, and its option redirect is "error"');
      hop = nextHop(hop, response.status, location);
    }
    throw new TypeError(`The request was redirected more than ${MAX_REDIRECTS} times`);
  });
}
