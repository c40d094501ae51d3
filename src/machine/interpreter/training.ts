/**
 * Shows V8 every branch of the interpreter's loop, with every type that it can meet, once in a process.
 *
 * V8 optimises only what it has seen, and discards the result when anything else comes, or when a field that it took as
 * constant is first written. Untrained, the loop is discarded twenty times while a few libraries run, and is slow for
 * most of that time.
 *
 * The exercise is a chain of instructions with made-up caches, on a machine of its own. No sandbox can tell that it ran.
 * Its slow paths do nothing, so it need not make sense as a program.
 *
 * Optimised code serves only new calls. For a call that goes on and on, V8 compiles the loop a second time, which takes
 * longer than the first. So for a while after the exercise, the loop returns every few steps and is called again.
 */

import { type Code, Form, pendingCode, Register, UNSET } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { blank, type Slot, type Value } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import type { Meter } from "../../heap/meter.ts";
import { LongString } from "../../heap/strings.ts";
import { Executable } from "../../objects/js/kinds/executable.ts";
import { ordinary } from "../../objects/js/kinds/ordinary.ts";
import { leaf } from "../../objects/js/library/library.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, Property } from "../../objects/js/model/property.ts";
import { Shape } from "../../objects/js/model/shape.ts";
import { Realm } from "../../objects/js/realm/realm.ts";
import { Cache, Found, Shortcut, STRINGS, targetCache } from "../caches/cache.ts";
import { typedStoreFor } from "../caches/typed-stores.ts";
import { type FunctionFeedback, feedbackOf, NEVER_HOT, TypeFeedback } from "../feedback.ts";
import { blankRegisters, Frame } from "../frame.ts";
import { Machine } from "../machine.ts";
import { IntrinsicCall } from "../semantics/globals.ts";
import { INTERPRET, UNWIND } from "../signals.ts";
import { Path } from "./apfl-paths.ts";
import { Fast, Instruction, Operand, returnOf, UNDECODED } from "./decode.ts";
import { runFrames } from "./fast-paths.ts";
import { slowPaths } from "./slow-paths.ts";

/** A process that runs less than this is over before V8 optimises anything. */
const STEPS_BEFORE_TRAINING = 2000;
const STEPS_PER_SAFEPOINT = 50;
const STEPS_PER_ENTRY = 100;
const REENTRIES = 100_000;
/** V8 starts to watch a function only after some calls. */
const ROUNDS = 24;
const IDLE_ROUNDS = 500;
/** A row of the table of slow paths, which gives its third operand. */
const ECHO = UNDECODED + 1;
const RESULT = Register.FirstParameter;
const REGISTERS = 128;

let stepsLeft = STEPS_BEFORE_TRAINING;
let reentriesLeft = 0;

/** For each safepoint that takes its slow path. True if the loop should return and be called again. */
export function noteSafepoint(meter: Meter): boolean {
  if (stepsLeft > 0) {
    stepsLeft = Math.max(stepsLeft - STEPS_PER_SAFEPOINT - meter.steps, 0) | 0;
    if (stepsLeft === 0) train(meter);
  }
  if (reentriesLeft === 0) return false;
  reentriesLeft--;
  return true;
}

/** What the loop should leave of the fuel. */
export const fuelToKeep = ({ fuel }: Meter): number =>
  reentriesLeft > 0 && fuel > STEPS_PER_ENTRY ? fuel - STEPS_PER_ENTRY : 0;

/** The time is not the script's. */
function train(meter: Meter): void {
  const { isTiming } = meter;
  meter.stopClock();
  new Exercise().run();
  if (isTiming) meter.startClock();
  reentriesLeft = REENTRIES;
}

class Exercise {
  private readonly machine = new Machine();
  private readonly realm = new Realm();
  private readonly shape = new Shape(null, ordinary, true, undefined);
  private readonly feedback: FunctionFeedback;
  private readonly registers: Slot[];
  private readonly held: Slot[] = [];
  private readonly start = new Instruction(0);
  private last = this.start;

  constructor() {
    this.realm.runtime = this.machine;
    this.realm.meter = this.machine.meter;
    this.feedback = this.makeFunction(REGISTERS, 0, Op.Return);
    this.registers = blankRegisters(REGISTERS, undefined, undefined, undefined, undefined);
    this.start.op = ECHO;
  }

  run(): void {
    const { machine, feedback, registers } = this;
    slowPaths[ECHO] = (_feedback, _offset, _stackBudget, _a, _b, c) => c;
    this.addIdleLoop();
    this.addOperators();
    this.addVariables();
    this.addProperties();
    this.addElements();
    this.addCalls();
    this.last.next = this.last.jump = returnOf(RESULT, 0);
    machine.meter.fuel = NEVER_HOT;
    const frame = new Frame(feedback, registers, undefined, 1, false);
    runFrames(machine, frame, this.start, 0, 0);
    this.endInOtherWays(frame);
    rewrite(frame, feedback, feedback.executable, feedback.decoded.entry);
  }

  /** Adds an instruction, whose operands are in registers. */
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

  /** The same with constants. */
  private addConstant(fast: Fast, a?: Slot, b?: Slot, c?: Slot, cache?: Cache): Instruction {
    const i = this.add(fast, a, b, c, cache);
    if (!this.needsRegister(fast)) i.a = -1;
    i.b = i.c = -1;
    return i;
  }

  private needsRegister(fast: Fast): boolean {
    return (
      fast >= Fast.IsUndefined ||
      fast === Fast.Call ||
      fast === Fast.SetSlot ||
      (fast >= Fast.GetNamed && fast <= Fast.SetKeyed)
    );
  }

  private registerOf(value: Slot): number {
    let index = this.held.indexOf(value);
    if (index < 0) index = this.held.push(value) - 1;
    this.registers[RESULT + 1 + index] = value;
    return RESULT + 1 + index;
  }

  private makeObject(elements: Value[] = []): JsObject {
    const object = new JsObject(this.shape, elements, undefined, 0, 0, 0, 0);
    object.rest = [undefined, undefined];
    return object;
  }

  private makeCache(found: Found, slot = -1, shape = this.shape): Cache {
    const cache = new Cache(found, shape, undefined, slot, new Property(0, Attribute.None));
    cache.after = shape;
    // It comes second in its chain.
    const first = new Cache(Found.Nothing);
    first.other = cache;
    return first;
  }

  /** One that ends at once with this instruction. */
  private makeFunction(registerCount: number, parameterCount: number, op: number): FunctionFeedback {
    const signature = { source: blank, name: "", form: Form.Method, strict: true, length: 0, start: 0, end: 0 };
    const instructions = Int32Array.of(Op.Enter, 1, op, 0, 0, 0, Op.Return, 0);
    const code: Code = pendingCode({ ...signature, parameterCount, restFrom: -1 }, blank);
    Object.assign(code, { registerCount, instructions });
    return feedbackOf(new Executable(this.realm, code, undefined, false));
  }

  /** V8 starts to watch the loop only after a while. */
  private addIdleLoop(): void {
    const i = this.add(Fast.Loop, 0, 0, true, new Cache(Found.Target, undefined, undefined, IDLE_ROUNDS));
    this.add(Fast.Jump);
    i.x = 1;
    i.next = i;
  }

  private addOperators(): void {
    for (let fast = Fast.Add; fast <= Fast.StrictEqual; fast++) {
      this.add(fast, 0.5, 1.5);
      this.addConstant(fast, 3, 2);
    }
    this.add(Fast.Remainder, 1, 0.5);
    this.add(Fast.Remainder, -1, 2);
    // Joined at run time, so that V8 has not interned it.
    const text = ["a", "text"].join(" ");
    const object = this.makeObject();
    for (const a of [text, 0.5, true, null, object]) {
      for (const b of [text, 0.5, null, object]) this.add(Fast.StrictEqual, a, b);
    }
    this.add(Fast.EqualsNumber, 0.5, 1.5);
    this.add(Fast.LooseEqual, text, text);
    this.add(Fast.EqualsText, text, text);
    for (let fast = Fast.JumpIfTrue; fast <= Fast.JumpIfNilOrFalse; fast++) this.addBothWays(fast);
    for (let fast = Fast.Not; fast <= Fast.IsAnyObject; fast++) this.addBothWays(fast);
    for (const fast of [Fast.Move, Fast.CheckSet, Fast.CoerceThis, Fast.None]) this.addBothWays(fast);
    for (const value of [0, 0.5, 2 ** 31 - 1, -(2 ** 31)]) {
      const i = this.add(Fast.Switch, value);
      i.x = value < 0 ? -1 : value > 1 ? -2 : 0;
      i.y = 1;
      i.more = [this.add(Fast.Jump)];
    }
  }

  private addBothWays(fast: Fast): void {
    for (const value of [undefined, null, true, 1, UNSET, this.makeObject()] as Slot[]) this.add(fast, value, 0, value);
    this.addConstant(fast, 1, 1, 1).result = fast === Fast.None ? -1 : RESULT;
  }

  private addVariables(): void {
    const environment = new Environment(new Environment(undefined, [UNSET]), []);
    const global = new Cache(Found.Property, undefined, undefined, NEVER_HOT, new Property(0, Attribute.None));
    this.add(Fast.GetOwnSlot, environment.parent);
    this.add(Fast.GetSlot, environment).x = 1;
    this.add(Fast.SetSlot, environment).x = 1;
    this.addConstant(Fast.SetSlot, environment).x = 1;
    for (const fast of [Fast.GetGlobal, Fast.SetGlobal, Fast.Enter, Fast.Loop]) {
      this.add(fast, 1, 1, 1, global);
    }
    this.addConstant(Fast.SetGlobal, undefined, 1, 1, global);
    rewrite(environment, global);
  }

  private addProperties(): void {
    const object = this.makeObject();
    const long = new LongString(1, "a", "", "");
    this.feedback.note(0, TypeFeedback.Text);
    const crowded = new Cache(Found.Nothing, undefined, ["a", "key"].join(" "));
    crowded.target = 0;
    const shared = new Cache(Found.Slot, this.shape, "a key", 0);
    this.machine.sharedReads.add(shared, 0);
    this.machine.sharedStores.add(shared, 0);
    for (let round = 0; round < ROUNDS; round++) {
      const slot = round % 6;
      this.add(Fast.GetNamed, object, 0, 0, this.makeCache(Found.Slot, slot));
      this.add(Fast.SetNamed, object, undefined, 0, this.makeCache(Found.Slot, slot));
      this.addConstant(Fast.SetNamed, object, 0, 0, this.makeCache(Found.Addition, round % 2 ? 5 : 12));
      const text = ["a", ["a", round].join(), long][round % 3];
      this.add(Fast.GetNamed, text, 0, 0, this.makeCache(Found.Length, -1, STRINGS));
      this.add(Fast.GetKeyed, text, round % 4 === 3 ? 0.5 : 0, 0, crowded);
      this.add(Fast.GetNamed, object, 0, 0, crowded);
      this.add(Fast.SetNamed, object, 0, 0, crowded);
    }
    this.add(Fast.GetNamed, object, 0, 0, this.makeCache(Found.Property));
    rewrite(object, long, crowded);
  }

  /** So many classes of array and of function that V8 stops telling them apart. */
  private addElements(): void {
    const element = this.makeCache(Found.Element);
    const length = this.makeCache(Found.Length);
    for (const kind of [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array]) {
      const object = this.makeObject(new kind(1) as unknown as Value[]);
      const typed = this.makeCache(Found.TypedElement);
      (typed.other as Cache).target = typedStoreFor(object.elements);
      this.add(Fast.GetNamed, object, 0, 0, length);
      this.add(Fast.GetKeyed, object, 0, 0, element);
      this.add(Fast.SetKeyed, object, 0, 0, element);
      this.addConstant(Fast.SetKeyed, object, 0, 0, typed);
    }
  }

  private addCalls(): void {
    const targets = [8, 12, 20, 21].map((count, k) => this.makeFunction(count, k, k === 0 ? Op.Suspend : Op.Return));
    const callees = targets.map(({ executable }) => new JsObject(this.shape, [], executable));
    const more = new Operand(RESULT, 0);
    more.next = new Operand(-1, undefined);
    for (let round = 0; round < 2 * ROUNDS; round++) {
      const callee = callees[round % callees.length];
      const cache = new Cache(Found.Target, undefined, undefined, 0);
      cache.target = callee.payload;
      cache.callee = round % 3 === 0 ? callee : undefined;
      cache.isCrowded = round % 3 === 1;
      (round % 5 ? this.add(Fast.Call, callee, 0, 0, cache) : this.addConstant(Fast.Call, callee, 0, 0, cache)).more =
        more;
    }
    const builtin = new JsObject(this.shape, [], new Executable(this.realm, undefined, undefined, false));
    const cache = new Cache(Found.Target);
    cache.callee = builtin;
    cache.shortcut = Shortcut.Abs;
    this.add(Fast.Call, builtin, 0, 0, cache);
    for (const body of [() => 0, () => 1]) {
      for (let count = 1; count <= 3; count++) {
        const call = new IntrinsicCall(leaf(body), undefined, count, count === 1 ? Path.Left : Path.None);
        this.add(Fast.CallIntrinsic, 0, 0, 0, targetCache(call)).y = count;
        this.addConstant(Fast.CallIntrinsic, 0, 0, 0, targetCache(call)).y = count;
      }
    }
    rewrite(more);
  }

  /** A tail call without fuel, a construction's return, and the signals of slow paths. */
  private endInOtherWays(frame: Frame): void {
    const { machine } = this;
    const tailCall = new Instruction(0);
    Object.assign(tailCall, this.last, { op: Op.TailCall });
    machine.meter.fuel = 0;
    runFrames(machine, frame, tailCall, 0, 0);
    frame.isConstruct = true;
    runFrames(machine, frame, returnOf(-1, 0), 0, 0);
    for (const signal of [INTERPRET, UNWIND]) {
      frame.offset = 0;
      machine.stopped = new Frame(this.feedback, this.registers, undefined, 1, false);
      runFrames(machine, frame, this.addConstant(Fast.None, 0, 0, signal), 0, 0);
    }
  }
}

/** Changes each field and changes it back, so that V8 takes none as constant. */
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
