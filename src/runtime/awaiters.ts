/** Who waits for a promise. Following that from an async function's promise gives the async part of a stack trace. */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { Executable } from "../objects/js/kinds/executable.ts";
import { JsObject } from "../objects/js/model/object.ts";

/** A cell whose outcome goes to one other: a promise, a frame that awaits, or a Join. */
export interface Awaited {
  awaiter(): Cell | undefined;
}

/** The awaiter of a promise, an async generator, a Join or a resolve function, if it has just one. */
export function awaiterOf(value: Value): Cell | undefined {
  const state = value instanceof JsObject ? (value.payload instanceof Executable ? value.s0 : value.payload) : value;
  return typeof state === "object" ? (state as Partial<Awaited> | null)?.awaiter?.() : undefined;
}

export const JOIN_BYTES = Bytes.Cell + 3 * Bytes.Word;

/** The place of a promise among those of `Promise.all` or its kin. Only traces read it. */
export class Join implements Cell, Awaited {
  mark = 0;

  constructor(
    public promise: JsObject,
    public combinator: number,
    public index: number,
  ) {}

  awaiter(): Cell {
    return this.promise;
  }

  bytes(): number {
    return JOIN_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.promise);
  }
}
registerCell(
  "PromiseJoin",
  Join,
  () => new Join(blank, 0, 0),
  () => ({ promise: field.cell(JsObject), combinator: field.number, index: field.number }),
);
