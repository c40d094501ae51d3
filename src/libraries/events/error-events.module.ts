/** https://html.spec.whatwg.org/multipage/webappapis.html#errorevent. Scripts can make them, but the sandbox fires none. */

import { defineInterface } from "../services.ts";
import { type Any, isObject, needArguments, toUsvString, wrongType } from "../webidl.ts";
import { Event } from "./events.module.ts";

export class ErrorEvent extends Event {
  readonly #init: { colno: number; error: unknown; filename: string; lineno: number; message: string };

  constructor(type: Any, options: Any = undefined) {
    needArguments("ErrorEvent", 1, arguments.length);
    super(type, options);
    const { colno, error, filename = "", lineno, message = "" } = options ?? {};
    this.#init = {
      colno: colno >>> 0,
      error,
      filename: toUsvString(filename),
      lineno: lineno >>> 0,
      message: `${message}`,
    };
  }

  get message(): string {
    return this.#init.message;
  }

  get filename(): string {
    return this.#init.filename;
  }

  get lineno(): number {
    return this.#init.lineno;
  }

  get colno(): number {
    return this.#init.colno;
  }

  get error(): unknown {
    return this.#init.error;
  }
}
defineInterface(ErrorEvent);

export class PromiseRejectionEvent extends Event {
  readonly #promise: object;
  readonly #reason: unknown;

  constructor(type: Any, options: Any) {
    super(type, options);
    const { promise, reason } = options ?? {};
    if (!isObject(promise)) throw wrongType("The option promise", "an object");
    this.#promise = promise;
    this.#reason = reason;
  }

  get promise(): object {
    return this.#promise;
  }

  get reason(): unknown {
    return this.#reason;
  }
}
defineInterface(PromiseRejectionEvent);
