/**
 * What the debugger remembers of recent exceptions. Whether one will be caught is often known only later, when its
 * promise has found no handler. The stop is made then, and shows the calls as they were at the throw.
 */

import { type Code, Form, handlerAt, sourceOffsetAt } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Frame } from "../../machine/frame.ts";
import { Realm } from "../../objects/js/realm/realm.ts";
import type { Activation } from "./activations.ts";

/** An activation whose frame may be gone. */
class PastCall implements Activation, Cell {
  mark = 0;
  declare code: Code;
  declare offset: number;
  declare realm: Realm;
  declare scope: Environment | undefined;
  declare closure: Environment | undefined;
  declare hasVariables: boolean;
  declare awaits: boolean;

  bytes(): number {
    return Bytes.Cell + 8 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.code(this.code);
    tracer.values([this.realm, this.scope, this.closure]);
  }

  restored(): void {
    if (this.code === undefined || this.realm === undefined) throw new Error("A remembered call is incomplete");
  }
}
registerCell(
  "DebugCall",
  PastCall,
  () => new PastCall(),
  () => ({
    code: field.code,
    offset: field.number,
    realm: field.cell(Realm),
    scope: field.optional(field.cell(Environment)),
    closure: field.optional(field.cell(Environment)),
    hasVariables: field.boolean,
    awaits: field.boolean,
  }),
);

export class Throw implements Cell {
  mark = 0;
  /** The run has stopped for it. */
  wasShown = false;
  calls: PastCall[];

  constructor(
    public value: Value,
    activations: readonly Activation[],
  ) {
    this.calls = activations.map(({ frame, ...rest }) => Object.assign(new PastCall(), rest));
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (3 + this.calls.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.value);
    tracer.values(this.calls);
  }
}
registerCell(
  "DebugThrow",
  Throw,
  () => new Throw(undefined, []),
  () => ({ value: field.value, wasShown: field.boolean, calls: field.list(field.cell(PastCall)) }),
);

/** Whether the script itself throws here. An `await` or a built-in only passes on what has been thrown before. */
export function throwsAfresh(top: Frame | undefined): boolean {
  if (top === undefined) return false;
  const { code, words } = top.feedback;
  const { builtin, language, text } = code.source;
  if (language === "apfl") return words[top.offset] !== Op.Rethrow;
  return !builtin && words[top.offset] === Op.Throw && text.startsWith("throw", sourceOffsetAt(code, top.offset));
}

/** In JavaScript with marks, a `catch` starts by moving its value onto itself. Other handlers only clean up. */
function mayCatch({ feedback: { code, words }, offset }: Frame): boolean {
  const { form, source, handlers } = code;
  const isReadable = source.marks && source.language !== "apfl" && form !== Form.Async && form !== Form.AsyncGenerator;
  for (let at = offset, row = handlerAt(code, at); row >= 0; row = handlerAt(code, at)) {
    const target = handlers[row + 2];
    if (!isReadable || target <= at || (words[target] === Op.Move && words[target + 1] === words[target + 2]))
      return true;
    at = target;
  }
  return false;
}

export function isUncaught(top: Frame | undefined): boolean {
  for (let frame = top; frame !== undefined; frame = frame.caller) if (mayCatch(frame)) return false;
  return true;
}

/** False while a built-in or a library may still keep the exception to itself. */
export function reachesScript(top: Frame | undefined): boolean {
  for (let frame = top; frame !== undefined; frame = frame.caller) {
    if (!frame.feedback.code.source.builtin) return true;
    if (mayCatch(frame)) break;
  }
  return false;
}
