/** https://fetch.spec.whatwg.org/#response-class */

import { defineInterface } from "../services.ts";
import {
  type Any,
  INSPECT,
  type Inspecting,
  membersOf,
  needArguments,
  show,
  toByteString,
  toDictionary,
  toUsvString,
} from "../webidl.ts";
import { type Body, extractBody, includeBody, type Message } from "./body.module.ts";
import { copyHeaders, Headers, makeImmutable } from "./headers.module.ts";

interface State extends Message {
  readonly type: string;
  readonly url: string;
  readonly redirected: boolean;
  readonly status: number;
  readonly statusText: string;
}

const BODILESS_STATUSES = [204, 205, 304];
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

let withState: (state: State) => Response;
export let responseBody: (response: Response) => Body | null;

function stateFrom(body: Any, options: Any, type?: string): State {
  const { headers: fields, status: code = 200, statusText: text = "" } = toDictionary(options, "The options");
  const [headers, status, statusText] = [new Headers(fields), code & 0xffff, toByteString(text, "The status text")];
  if (status < 200 || status > 599) throw new RangeError(`The status must be from 200 to 599, not ${status}`);
  if (/[^\t -~\x80-\xff]/.test(statusText)) throw new TypeError("The status text has a control character");
  const hasBody = body !== undefined && body !== null;
  if (hasBody && BODILESS_STATUSES.includes(status))
    throw new TypeError(`A response with status ${status} has no body`);
  if (type !== undefined && !headers.has("content-type")) headers.set("content-type", type);
  const content = hasBody ? extractBody(body, headers) : null;
  return { type: "default", url: "", redirected: false, status, statusText, headers, body: content };
}

export class Response {
  #state: State;

  constructor(body: Any = null, options: Any = undefined) {
    this.#state = stateFrom(body, options);
  }

  static {
    withState = (state) => {
      const response = new Response();
      response.#state = state;
      return response;
    };
    responseBody = (response) => response.#state.body;
    includeBody(Response, (response: Response) => response.#state);
  }

  static error(): Response {
    return makeResponse(null, { type: "error", status: 0 });
  }

  static redirect(url: Any, status: Any = 302): Response {
    needArguments("Response.redirect", 1, arguments.length);
    const [{ href }, code] = [new URL(toUsvString(url)), status & 0xffff];
    if (!REDIRECT_STATUSES.includes(code)) throw new RangeError(`${code} is not the status of a redirect`);
    return makeResponse(null, { status: code, headers: { location: href } });
  }

  static json(data: unknown, options: Any = undefined): Response {
    needArguments("Response.json", 1, arguments.length);
    const text = JSON.stringify(data);
    if (text === undefined) throw new TypeError("The value cannot be written as JSON");
    return withState(stateFrom(text, options, "application/json"));
  }

  get type(): string {
    return this.#state.type;
  }

  get url(): string {
    return this.#state.url;
  }

  get redirected(): boolean {
    return this.#state.redirected;
  }

  get status(): number {
    return this.#state.status;
  }

  get ok(): boolean {
    return this.#state.status >= 200 && this.#state.status <= 299;
  }

  get statusText(): string {
    return this.#state.statusText;
  }

  get headers(): Headers {
    return this.#state.headers;
  }

  clone(): Response {
    const { body, headers } = this.#state;
    return withState({ ...this.#state, body: body?.clone() ?? null, headers: copyHeaders(headers) });
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, "status statusText headers body bodyUsed ok redirected type url"), how);
  }
}
defineInterface(Response);

/** A response as `fetch` gives it: with any status, with no type guessed, and with headers that cannot be changed. */
export function makeResponse(
  body: unknown,
  fields: Partial<Omit<State, "headers" | "body">> & { headers?: unknown },
): Response {
  const { type = "default", url = "", redirected = false, status = 200, statusText = "" } = fields;
  const headers = new Headers(fields.headers);
  makeImmutable(headers);
  const content = body === undefined || body === null ? null : extractBody(body, new Headers());
  return withState({ type, url, redirected, status, statusText, headers, body: content });
}
