/** Compiles text at run time. Each operation gives a function for the bytecode to call, so the code can be paused. */

import type { Code } from "../../bytecode/code.ts";
import { withMarksIf } from "../../bytecode/marks.ts";
import { type Budget, type Compilation, makeSource, SourceError } from "../../bytecode/source.ts";
import { blank, type Slot, type Tracer, type Value } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { copyOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { type GuestString, isString, textOf } from "../../heap/strings.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { makeFunction } from "../../objects/js/kinds/function.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import type { Host } from "../../objects/js/realm/host.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Task } from "../../objects/js/realm/runtime.ts";
import { compileDynamicFunction, compileEval } from "../compiler/index.ts";

/** What setting up a parser and a builder costs, however short the text. */
const STEPS_PER_COMPILATION = 500;
const BYTES_PER_COMPILATION = 2048;
const EVAL_NAME = "<eval>";

/** About the time that one part of a compilation takes. */
const STEPS_PER_PART = 16_384;

function requireEval(realm: Realm): void {
  if (!realm.runtime.host.allowsEval) throw realm.error("EvalError", messages.evalForbidden());
}

/**
 * Compiles in parts, between which the run can stop. The half-done work is a cache: after a restore it starts again, and
 * since it makes the same charges in the same order, it leaves out as many as it has made before.
 */
class CompileTask implements Task, Budget {
  mark = 0;
  /** What the work so far has reserved. */
  reserved = 0;
  chargesPaid = 0;
  private chargesMade = 0;
  private meter: Meter = blank;
  private compilation: Compilation<Code> | undefined = undefined;

  /** With a `prefix` such as "async function", the text is the body of a function. */
  constructor(
    public text: GuestString,
    public filename: string,
    public environment: Environment | undefined = undefined,
    public isStrict = false,
    public prefix = "",
    public parameters: GuestString = "",
  ) {}

  start(realm: Realm): Value {
    requireEval(realm);
    realm.meter.charge(STEPS_PER_COMPILATION);
    realm.meter.allocate(BYTES_PER_COMPILATION);
    // The text must be flat by now, or making it so would be charged again after a restore.
    textOf(realm.meter, this.text);
    textOf(realm.meter, this.parameters);
    return this.resume(realm);
  }

  resume(realm: Realm): Value {
    this.meter = realm.meter;
    try {
      this.compilation ??= this.begin(realm.runtime.host);
      for (const paid = this.chargesPaid, isCatchingUp = this.chargesMade < paid; ; ) {
        const step = this.compilation.next();
        if (step.done) return makeFunction(realm, step.value, this.environment);
        this.meter.chargeTimeOnly(STEPS_PER_PART);
        const hasAdvanced = !isCatchingUp || this.chargesMade > paid;
        if (hasAdvanced && realm.runtime.shouldYield()) break;
      }
    } catch (error) {
      // The limit on nesting assumes most of the host's stack, which deep calls may have taken.
      if (error instanceof RangeError) throw realm.rangeError(messages.tooDeep());
      throw error instanceof SourceError ? realm.syntaxError(error.message) : error;
    }
    return realm.runtime.suspend(realm, this);
  }

  private begin(host: Host): Compilation<Code> {
    const { meter, prefix, isStrict } = this;
    this.reserve(this.text.length + this.parameters.length);
    const filename = copyOf(this.filename);
    const text = textOf(meter, this.text);
    const parameters = textOf(meter, this.parameters);
    const scopes = scopeDescriptions(meter, this.environment, this);
    const isDebugged = host.debugger !== undefined;
    const settings = [filename, prefix, parameters, isStrict, isDebugged, ...scopes];
    return host.compileCache.compileInParts({ text, settings, isMadeByScript: true }, this, (own, budget) => {
      const source = withMarksIf(isDebugged, makeSource(own, filename, "javascript"));
      return prefix === ""
        ? compileEval(source, scopes, isStrict, budget)
        : compileDynamicFunction(prefix, parameters, source, budget);
    });
  }

  private isUnpaid(): boolean {
    if (++this.chargesMade <= this.chargesPaid) return false;
    this.chargesPaid++;
    return true;
  }

  charge(steps: number): void {
    if (this.isUnpaid()) this.meter.charge(steps);
    else this.meter.chargeTimeOnly(steps);
  }

  reserve(bytes: number): void {
    if (!this.isUnpaid()) return;
    this.meter.reserve(bytes);
    this.reserved += bytes;
  }

  chargeTimeOnly(amount: number): void {
    this.meter.chargeTimeOnly(amount);
  }

  bytes(): number {
    return BYTES_PER_COMPILATION + this.reserved;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.text);
    tracer.value(this.parameters);
    tracer.value(this.environment);
  }
}
registerCell(
  "CompileTask",
  CompileTask,
  () => new CompileTask("", ""),
  () => ({
    text: field.value,
    filename: field.text,
    environment: field.optional(field.cell(Environment)),
    isStrict: field.boolean,
    prefix: field.text,
    parameters: field.value,
    reserved: field.number,
    chargesPaid: field.number,
  }),
);

/** From the outside in. */
export function scopeDescriptions(meter: Meter, innermost: Environment | undefined, budget: Budget): string[] {
  const descriptions: string[] = [];
  for (let environment = innermost; environment !== undefined; environment = environment.parent) {
    const description = environment.slots[environment.slots.length - 1] as GuestString;
    budget.charge(description.length);
    descriptions.push(textOf(meter, description));
  }
  return descriptions.reverse();
}

defineOperations({
  giveWay(realm) {
    realm.meter.chargeTimeOnly(STEPS_PER_PART);
    // Entering any function is a safepoint. It is always entered, so that the steps do not depend on the clock.
    return realm.runtime.invoke(realm.intrinsic("safepoint"), undefined, []);
  },
  requireEval,
  // https://tc39.es/ecma262/#sec-performeval
  prepareEval(
    realm,
    callee: Slot,
    text: Slot,
    environment: Environment | undefined,
    isStrict: boolean,
    caller: GuestString,
  ) {
    if (!isString(text) || callee !== realm.intrinsic("eval")) return callee;
    // The caller's folder stays in the name, for relative imports.
    const filename = textOf(realm.meter, caller);
    const name = filename.endsWith(EVAL_NAME) ? filename : filename + EVAL_NAME;
    return new CompileTask(text, name, environment, isStrict).start(realm);
  },
  prepareIndirectEval: (realm, text: GuestString) => new CompileTask(text, EVAL_NAME).start(realm),
  prepareFunction: (realm, prefix: string, parameters: GuestString, body: GuestString) =>
    new CompileTask(body, EVAL_NAME, undefined, false, prefix, parameters).start(realm),
});
