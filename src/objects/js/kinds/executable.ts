import type { Code } from "../../../bytecode/code.ts";
import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { closureNatives, type Native } from "../library/library.ts";
import { JsObject } from "../model/object.ts";
import type { Realm } from "../realm/realm.ts";

/**
 * How the machine enters a function. `stackBudget` is what is left of the host's stack. `self` is the receiver for a call, and
 * `new.target` for a construction. The result may be the machine's signal to unwind.
 */
export type Entry = (stackBudget: number, callee: JsObject, self: Value, ...args: Value[]) => Value;

const unlinked: Entry = function (this: Executable, stackBudget, callee, self, ...args) {
  this.realm.runtime.link(this);
  return this.call(stackBudget, callee, self, ...args);
};

const unlinkedConstruct: Entry = function (this: Executable, stackBudget, callee, newTarget, ...args) {
  this.realm.runtime.link(this);
  return this.construct(stackBudget, callee, newTarget, ...args);
};

export const EXECUTABLE_BYTES = Bytes.Cell + 8 * Bytes.Word;

/**
 * The payload of every function object: bytecode or a native, in one realm. Closures of the same code share it, and
 * keep their environment, or a native closure its state, in the object's `s0`.
 */
export class Executable implements Cell {
  mark = 0;
  call: Entry = unlinked;
  construct: Entry = unlinkedConstruct;
  /** What the machine keeps about the code: caches, counters and compiled forms. No snapshot holds it. */
  feedback: Cell | undefined = undefined;
  /** The executables of the code's nested functions, as far as they have been needed. */
  nested: Executable[] | undefined = undefined;

  constructor(
    public realm: Realm,
    public code: Code | undefined,
    public native: Native | undefined,
    public constructible: boolean,
  ) {}

  bytes(): number {
    return this.code === undefined || this.code.source.builtin ? 0 : EXECUTABLE_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.realm);
    tracer.value(this.feedback);
    if (this.code !== undefined) tracer.code(this.code);
    if (this.nested !== undefined) tracer.values(this.nested);
  }

  restored(): void {
    if ((this.code === undefined) === (this.native === undefined)) throw new Error("A function has no code");
  }
}
registerCell(
  "Executable",
  Executable,
  () => new Executable(blank, undefined, undefined, false),
  () => ({
    realm: field.value,
    constructible: field.boolean,
    code: field.optional(field.code),
    native: field.computed(
      field.optional(field.text),
      ({ native }) => native?.name,
      (executable, name) => {
        if (name !== undefined) executable.native = closureNatives.find(name);
      },
    ),
  }),
  {
    copy(copier, { realm, constructible, code, native }, copy) {
      copy.realm = copier.value(realm);
      copy.constructible = constructible;
      copy.code = code;
      copy.native = native;
      return true;
    },
  },
);

export const isCallable = (value: Slot): value is JsObject =>
  value instanceof JsObject && value.shape.behaviour.callable;

export const isConstructor = (value: Slot): value is JsObject =>
  isCallable(value) && (value.payload as Executable).constructible;

/** Only for a callable object. */
export const executableOf = (callee: JsObject): Executable => callee.payload as Executable;
