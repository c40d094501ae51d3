/** https://webidl.spec.whatwg.org/#idl-DOMException */

import { defineInterface } from "../services.ts";
import { type Any, CLONE, defineHidden, INSPECT, isObject } from "../webidl.ts";

/** For each legacy code from 1 on, its constant and the name that has it, less the endings "_ERR" and "Error". */
const CODES = `INDEX_SIZE:IndexSize DOMSTRING_SIZE HIERARCHY_REQUEST:HierarchyRequest WRONG_DOCUMENT:WrongDocument
  INVALID_CHARACTER:InvalidCharacter NO_DATA_ALLOWED NO_MODIFICATION_ALLOWED:NoModificationAllowed NOT_FOUND:NotFound
  NOT_SUPPORTED:NotSupported INUSE_ATTRIBUTE:InUseAttribute INVALID_STATE:InvalidState SYNTAX:Syntax
  INVALID_MODIFICATION:InvalidModification NAMESPACE:Namespace INVALID_ACCESS:InvalidAccess VALIDATION
  TYPE_MISMATCH:TypeMismatch SECURITY:Security NETWORK:Network ABORT:Abort URL_MISMATCH:URLMismatch
  QUOTA_EXCEEDED:QuotaExceeded TIMEOUT:Timeout INVALID_NODE_TYPE:InvalidNodeType DATA_CLONE:DataClone`
  .split(/\s+/)
  .map((entry) => entry.split(":"));

export class DOMException extends Error {
  readonly #name: string;
  readonly #message: string;

  constructor(message: Any = "", options: Any = "Error") {
    const text = `${message}`;
    const name = `${isObject(options) ? (options.name ?? "Error") : options}`;
    super(undefined, isObject(options) ? options : undefined);
    this.#name = name;
    this.#message = text;
  }

  override get name(): string {
    return this.#name;
  }

  override get message(): string {
    return this.#message;
  }

  get code(): number {
    const name = this.#name;
    return CODES.findIndex((entry) => entry.length > 1 && `${entry[1]}Error` === name) + 1;
  }

  [CLONE](): DOMException {
    const copy = new DOMException(this.#message, this.#name);
    copy.stack = this.stack;
    return copy;
  }

  [INSPECT](): string {
    const stack = `${this.stack}`;
    const isUsual = stack.startsWith(this.#name);
    return isUsual ? `${this.constructor.name} [${this.#name}]${stack.slice(this.#name.length)}` : stack;
  }
}
defineInterface(DOMException);

// The engine makes the text of a stack without running getters, so it finds neither the name nor the message.
Object.defineProperty(DOMException.prototype, "stack", {
  get(this: DOMException) {
    const text = Reflect.get(Error.prototype, "stack", this);
    return typeof text === "string" ? text.replace(/^Error/, () => Error.prototype.toString.call(this)) : text;
  },
  set(this: DOMException, text: unknown) {
    defineHidden(this, "stack", text);
  },
  configurable: true,
});

CODES.forEach(([constant], index) => {
  const descriptor = { value: index + 1, enumerable: true };
  Object.defineProperty(DOMException, `${constant}_ERR`, descriptor);
  Object.defineProperty(DOMException.prototype, `${constant}_ERR`, descriptor);
});

/** https://webidl.spec.whatwg.org/#quotaexceedederror */
export class QuotaExceededError extends DOMException {
  readonly #quota: number | null;
  readonly #requested: number | null;

  constructor(message: Any = "", options: Any = undefined) {
    super(message, "QuotaExceededError");
    [this.#quota, this.#requested] = [options?.quota, options?.requested].map((given) => {
      if (given === undefined) return null;
      if (Number.isFinite(+given) && +given >= 0) return +given;
      throw new RangeError("The quota and what was requested must be finite and not negative");
    });
  }

  get quota(): number | null {
    return this.#quota;
  }

  get requested(): number | null {
    return this.#requested;
  }
}
defineInterface(QuotaExceededError);
