import type { Code } from "../../../bytecode/code.ts";
import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { makeString } from "../../../heap/strings.ts";
import { makeObject } from "../model/create.ts";
import { isObject, type JsObject } from "../model/object.ts";
import { Attribute } from "../model/property.ts";
import { addOwn, ownContent } from "../model/storage.ts";
import type { Realm } from "../realm/realm.ts";

export const JOIN_ROW = 3;

/**
 * Guest frames, innermost first, without those of built-ins: the calls, and then the async functions that await them.
 * `sourceOffsetAt` and `placeOf` give the places.
 */
export class Trace implements Cell {
  mark = 0;
  codes: Code[] = [];
  /** Of instructions. */
  offsets: number[] = [];
  /** Where the awaiting goes through `Promise.all` or its kin: rows of (next frame, combinator, index of the promise). */
  joins: number[] | undefined = undefined;

  bytes(): number {
    // An array that grows by pushing has room for 16 more.
    const joins = this.joins === undefined ? 0 : Bytes.Array + (16 + this.joins.length) * Bytes.Word;
    return Bytes.Cell + 2 * (Bytes.Array + (16 + this.codes.length) * Bytes.Word) + joins;
  }

  traceChildren(tracer: Tracer): void {
    for (const code of this.codes) tracer.code(code);
  }

  restored(): void {
    if (this.codes.length !== this.offsets.length) throw new Error("A trace is malformed");
  }
}
registerCell(
  "Trace",
  Trace,
  () => new Trace(),
  () => ({
    offsets: field.list(field.number),
    codes: field.list(field.code),
    joins: field.optional(field.list(field.number)),
  }),
);

/** What the host throws for a guest exception, in either language. */
export class Thrown {
  /** Where it was thrown. The machine fills it in. */
  trace: Trace | undefined = undefined;
  /** The trace already has the frames that it is about to unwind. */
  isRethrown = false;
  /** The innermost function has refused its arguments, so the trace starts at its call if it can. */
  blamesCaller = false;

  constructor(readonly value: Value) {}
}

export const USUAL_TRACE_LIMIT = 10;

/** The payload of an error object. */
export class ErrorData implements Cell {
  mark = 0;
  /** Where it was made. See `runtime.captureTrace`. */
  trace: Trace | undefined = undefined;

  /** `limit` is how many frames `stack` shows. */
  constructor(public limit = USUAL_TRACE_LIMIT) {}

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.trace);
  }
}
registerCell(
  "Error",
  ErrorData,
  () => new ErrorData(),
  () => ({
    trace: field.optional(field.cell(Trace)),
    limit: field.number,
  }),
);

/** An operation that tells guest code who called it. The result has its trace once the operation has returned. */
export function captureCallers({ runtime }: Realm): ErrorData {
  const data = new ErrorData();
  runtime.captureTrace(data);
  return data;
}

/** Its trace is there once the current native returns. */
export function captureErrorData(realm: Realm, below: Value): ErrorData {
  const limit = ownContent(realm.intrinsic("Error"), "stackTraceLimit");
  const data = new ErrorData(typeof limit === "number" && limit > 0 ? Math.floor(limit) : 0);
  realm.runtime.captureTrace(data, below);
  return data;
}

export const isError = (value: Value): value is JsObject => isObject(value) && value.payload instanceof ErrorData;

/** An error object without a message. */
export const makeBareError = (realm: Realm, prototype: JsObject, below?: Value): JsObject =>
  makeObject(realm, prototype, captureErrorData(realm, below));

/** `kind` names an error constructor. */
export function makeError(realm: Realm, kind: string, message: string): JsObject {
  const error = makeBareError(realm, realm.intrinsic(`${kind}.prototype`));
  addOwn(realm, error, "message", makeString(realm.meter, message), Attribute.Hidden);
  return error;
}
