/**
 * Takes the interpreter's loop through every operation in it, with every type that this can meet. training.ts says why,
 * and test/interpreter checks that none is left out.
 *
 * It is a chain of instructions with made-up caches, on a machine of its own. Their slow paths do nothing, so it need not
 * make sense as a program.
 */

import { Form, pendingCode, Register, UNSET } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { blank, type Slot, type Value } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import { LongString } from "../../heap/strings.ts";
import { symbols } from "../../heap/symbols.ts";
import { arrayBehaviour } from "../../objects/js/kinds/array.ts";
import { Executable } from "../../objects/js/kinds/executable.ts";
import { leaf } from "../../objects/js/library/library.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, Property } from "../../objects/js/model/property.ts";
import { Shape } from "../../objects/js/model/shape.ts";
import { Journal } from "../../objects/js/realm/journal.ts";
import { Realm } from "../../objects/js/realm/realm.ts";
import { Cache, Found, STRINGS, targetCache } from "../caches/cache.ts";
import { typedStoreFor } from "../caches/typed-stores.ts";
import { type FunctionFeedback, feedbackOf, NEVER_HOT, TypeFeedback } from "../feedback.ts";
import { blankRegisters, Frame } from "../frame.ts";
import { Machine } from "../machine.ts";
import { IntrinsicCall } from "../semantics/globals.ts";
import { INTERPRET, UNWIND } from "../signals.ts";
import { FULL_STACK_BUDGET } from "../stack-budget.ts";
import { Path } from "./apfl-paths.ts";
import { Fast, Instruction, needsRegister, Operand, returnOf, UNDECODED } from "./decode.ts";
import { runFrames } from "./fast-paths.ts";
import { slowPaths } from "./slow-paths.ts";

/** V8 starts to watch a function only after it has run for a while. So the exercise repeats its calls. */
const CALLS = 12;
/** A row of the table of slow paths, which gives its third operand. */
const ECHO = UNDECODED + 1;
const RESULT = Register.FirstParameter;
const REGISTERS = 128;

/** Joined at run time, so that V8 has not interned it. */
const freshText = (): string => ["a", "text"].join(" ");

/** V8 forgets what it has seen of a class when the last instance dies. */
const kept: Machine[] = [];

export function exercise(): void {
  slowPaths[ECHO] = (_feedback, _offset, _stackBudget, _a, _b, c) => c;
  kept.push(new Exercise().run());
}

class Exercise {
  private readonly machine = new Machine();
  private readonly realm = Object.assign(new Realm(), { runtime: this.machine });
  private readonly shape = new Shape(null, arrayBehaviour, true, undefined);
  private readonly object = this.makeObject([0]);
  private readonly feedback = this.makeFunction(REGISTERS, 0, Op.Return);
  private readonly registers = blankRegisters(REGISTERS, undefined, undefined, undefined, undefined);
  private readonly frame = new Frame(this.feedback, this.registers, undefined, 1, false);
  /** The values that have a register. */
  private readonly held: Slot[] = [];
  private last = new Instruction(0);

  run(): Machine {
    const { machine, feedback, frame } = this;
    // Restoring a snapshot starts with a frame that has no feedback.
    rewrite(
      new Frame(blank, [], undefined, 0, false),
      this.shape,
      feedback,
      feedback.executable,
      this.last,
      this.object,
    );
    // A re-entry changes it, which would discard all code that calls a native.
    machine.journal = new Journal(machine.meter);
    machine.meter.fuel = NEVER_HOT;
    feedback.note(0, TypeFeedback.Text);
    const start = this.add(Fast.Jump);
    this.addOperators();
    this.addTests();
    this.addVariables();
    this.addProperties();
    this.addElements();
    this.addOperations();
    const call = this.addCalls();
    this.runFrom(start);
    // What ends a run of the loop: a tail call without fuel, a construction's return, and the signals of slow paths.
    machine.meter.fuel = 0;
    call.op = Op.TailCall;
    this.runFrom(call);
    frame.isConstruct = true;
    this.runFrom(returnOf(-1, 0));
    for (const signal of [INTERPRET, UNWIND]) {
      machine.stopped = new Frame(feedback, this.registers, undefined, 1, false);
      this.runFrom(this.add(Fast.None, 0, 0, signal), 0);
    }
    return machine;
  }

  private runFrom(start: Instruction, stackBudget = FULL_STACK_BUDGET): void {
    this.last.next = this.last.jump = returnOf(RESULT, 0);
    runFrames(this.machine, this.frame, start, stackBudget, 1);
  }

  /** Adds an instruction whose operands are in registers. */
  private add(fast: Fast, a?: Slot, b?: Slot, c?: Slot, cache?: Cache): Instruction {
    const i = new Instruction(0);
    i.fast = fast;
    i.op = ECHO;
    i.result = RESULT;
    i.a = this.registerOf(a);
    i.b = this.registerOf(b);
    i.c = this.registerOf(c);
    i.constantA = a;
    i.constantB = b;
    i.constantC = c;
    if (cache !== undefined) i.x = i.y = this.feedback.caches.push(cache) - 1;
    this.last.next = this.last.jump = i;
    this.last = i;
    return i;
  }

  /** Adds it twice: the second time, its operands are constants where they can be. `fields` are set in both. */
  private addBoth(fast: Fast, a?: Slot, b?: Slot, c?: Slot, cache?: Cache, fields?: Partial<Instruction>): Instruction {
    Object.assign(this.add(fast, a, b, c, cache), fields);
    const i = Object.assign(this.add(fast, a, b, c, cache), fields);
    if (!needsRegister(fast)) i.a = -1;
    i.b = i.c = -1;
    return i;
  }

  private registerOf(value: Slot): number {
    let index = this.held.indexOf(value);
    if (index < 0) index = this.held.push(value) - 1;
    this.registers[RESULT + 1 + index] = value;
    return RESULT + 1 + index;
  }

  private makeObject(elements: Value[], payload?: Executable): JsObject {
    const object = new JsObject(this.shape, elements, payload, 0, 0, 0, 0);
    object.rest = [undefined, undefined];
    return object;
  }

  private makeCache(found: Found, slot = -1, shape = this.shape, key?: Key): Cache {
    const cache = new Cache(found, shape, key, slot, new Property(0, Attribute.None));
    cache.after = shape;
    return cache;
  }

  /** A chain in which that cache comes second. */
  private makeChain(found: Found, slot?: number, shape?: Shape): Cache {
    const first = new Cache(Found.Nothing);
    first.other = this.makeCache(found, slot, shape);
    return first;
  }

  /** One that ends at once, with this opcode. */
  private makeFunction(registerCount: number, parameterCount: number, op: number): FunctionFeedback {
    const signature = { source: blank, name: "", form: Form.Method, strict: true, length: 0, start: 0, end: 0 };
    const code = pendingCode({ ...signature, parameterCount, restFrom: -1 }, blank);
    Object.assign(code, { registerCount, instructions: Int32Array.of(Op.Enter, 1, op, 0, 0, 0, Op.Return, 0) });
    return feedbackOf(new Executable(this.realm, code, undefined, false));
  }

  private addOperators(): void {
    for (let fast = Fast.Add; fast <= Fast.EqualsNumber; fast++) this.addBoth(fast, 0.5, 1.5);
    for (const a of [-1, 3]) for (const b of [0.5, 2]) this.add(Fast.Remainder, a, b);
    for (const a of [0, 0.5, 2 ** 31 - 1]) {
      const more: Instruction[] = [this.last];
      this.addBoth(Fast.Switch, a, 0, 0, undefined, { x: a > 1 ? -2 : 0, y: 1, more });
      more[0] = this.add(Fast.Jump);
    }
  }

  private addTests(): void {
    const text = freshText();
    for (const a of [text, true, this.object])
      for (const b of [text, null, this.object]) this.add(Fast.StrictEqual, a, b);
    this.add(Fast.LooseEqual, text, text);
    this.add(Fast.EqualsText, text, text);
    for (const value of [undefined, null, true, UNSET, this.object] as Slot[]) {
      for (let fast = Fast.Jump; fast <= Fast.JumpIfNilOrFalse; fast++) this.addBoth(fast, value);
      for (let fast = Fast.Not; fast <= Fast.IsAnyObject; fast++) this.addBoth(fast, value);
      for (const fast of [Fast.Move, Fast.CheckSet, Fast.CoerceThis, Fast.None]) this.addBoth(fast, value, 0, value);
    }
  }

  private addVariables(): void {
    const environment = new Environment(new Environment(undefined, [UNSET]), []);
    const global = this.makeCache(Found.Property, NEVER_HOT);
    this.add(Fast.GetOwnSlot, environment.parent);
    for (const fast of [Fast.GetSlot, Fast.SetSlot]) {
      this.addBoth(fast, environment, undefined, 0, undefined, { x: 1 }).a = this.registerOf(environment);
    }
    for (const fast of [Fast.GetGlobal, Fast.SetGlobal, Fast.Enter, Fast.Loop])
      this.addBoth(fast, undefined, 0, 0, global);
    rewrite(environment, global);
  }

  private addProperties(): void {
    const { machine, object, shape } = this;
    const long = new LongString(1, "a", "", "");
    const texts = ["a", freshText(), long];
    const crowded = targetCache(0, freshText());
    const shared = this.makeCache(Found.Slot, 0, shape, freshText());
    for (const table of [machine.sharedReads, machine.sharedStores]) table.add(shared, 0);
    for (let round = 0; round < CALLS; round++) {
      const own = this.makeChain(Found.Slot, round % 6);
      const hidden = this.makeCache(Found.Slot, round % 6, shape, symbols.iterator);
      const text = texts[round % texts.length];
      for (const cache of [own, crowded]) {
        this.add(Fast.GetNamed, object, 0, 0, cache);
        this.add(Fast.SetNamed, object, undefined, 0, cache);
      }
      this.addBoth(Fast.SetNamed, object, 0, 0, this.makeCache(Found.Addition, round % 2 ? 5 : 12));
      this.addBoth(Fast.GetPrivate, object, symbols.iterator, 0, hidden);
      this.addBoth(Fast.SetPrivate, object, symbols.iterator, 0, hidden);
      this.add(Fast.GetNamed, text, 0, 0, this.makeCache(Found.Length, -1, STRINGS));
      this.add(Fast.GetKeyed, text, round % 4 === 3 ? 0.5 : 0);
    }
    this.add(Fast.GetNamed, object, 0, 0, this.makeCache(Found.Property));
    rewrite(long, crowded);
  }

  /** So many classes of array that V8 stops telling them apart, for the reason in model/elements.ts. */
  private addElements(): void {
    const element = this.makeChain(Found.Element);
    const length = this.makeCache(Found.Length);
    for (const kind of [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array]) {
      const object = this.makeObject(new kind(1) as unknown as Value[]);
      const typed = this.makeCache(Found.TypedElement);
      typed.target = typedStoreFor(object.elements);
      for (const fast of [Fast.GetKeyed, Fast.SetKeyed]) this.addBoth(fast, object, 0, 0, element);
      this.add(Fast.SetKeyed, object, 0, 0, typed);
      this.add(Fast.GetNamed, object, 0, 0, length);
      this.addBoth(Fast.In, 0, object);
    }
  }

  /** With two bodies, because V8 would inline a function that it has always seen. */
  private addOperations(): void {
    const builtin = this.makeObject([], new Executable(this.realm, undefined, undefined, false));
    for (const [k, body] of [() => 0, () => 1].entries()) {
      for (let count = 1; count <= 3; count++) {
        const call = new IntrinsicCall(leaf(body), undefined, count, count === 1 ? Path.Left : Path.None);
        this.addBoth(Fast.CallIntrinsic, 0, 0, 0, targetCache(call), { y: count });
      }
      const cache = targetCache(builtin.payload);
      cache.shortcut = body;
      this.addBoth(Fast.Call, builtin, 0, 0, cache, { more: new Operand(k === 0 ? -1 : RESULT, 0) });
    }
  }

  /** Gives the last of them. */
  private addCalls(): Instruction {
    const targets = [8, 12, 20, 21].map((count, k) => this.makeFunction(count, k, k === 0 ? Op.Suspend : Op.Return));
    const callees = targets.map(({ executable }) => this.makeObject([], executable));
    const more = new Operand(RESULT, 0);
    more.next = new Operand(-1, undefined);
    for (let round = 0; round < CALLS; round++) {
      const callee = callees[round % callees.length];
      const cache = targetCache(targets[0].executable);
      cache.callee = round % 3 === 0 ? callee : undefined;
      cache.isCrowded = true;
      this.addBoth(Fast.Call, callee, 0, 0, cache, { more });
    }
    rewrite(more);
    return this.last;
  }
}

/** Changes the fields that the engine may change later, and changes them back, so that V8 takes none as constant. */
function rewrite(...objects: object[]): void {
  for (const object of objects as Record<string, unknown>[]) {
    for (const key of Object.keys(object)) {
      const value = object[key];
      if (typeof value === "number") object[key] = value + 1;
      else if (typeof value === "boolean") object[key] = !value;
      else if (typeof value === "string") object[key] = `${value} `;
      else if (value === undefined || Array.isArray(value) || value instanceof Uint8Array) object[key] = [];
      object[key] = value;
    }
  }
}
