// biome-ignore-all lint/suspicious/noExplicitAny: what a script gives has no static type, as for JSON.parse

import { asDict, asList, asNumber, asText, wrongType } from "../apfl/builtins/checks.ts";
import { codeBuiltins } from "../apfl/builtins/code.ts";
import { collections, keyList } from "../apfl/builtins/collections.ts";
import { find } from "../apfl/builtins/dicts.ts";
import { apflVariable, globalNamed } from "../apfl/builtins/operations/names.ts";
import { readAny } from "../apfl/builtins/operations/reading.ts";
import { storeAny } from "../apfl/builtins/operations/storing.ts";
import { intrinsicName } from "../apfl/compiler/builtins.ts";
import type { Value } from "../heap/cell.ts";
import { makeString, textOf } from "../heap/strings.ts";
import { makeSymbol, SymbolKind } from "../heap/symbols.ts";
import { makeDict, removeEntry } from "../objects/apfl/dict-edits.ts";
import { equal } from "../objects/apfl/equality.ts";
import { apflError } from "../objects/apfl/errors.ts";
import { makeList } from "../objects/apfl/list.ts";
import { storeLast } from "../objects/apfl/list-edits.ts";
import { compare } from "../objects/apfl/ordering.ts";
import { share } from "../objects/apfl/ownership.ts";
import { makePair, type PairCell } from "../objects/apfl/pair.ts";
import { briefly, repr } from "../objects/apfl/repr.ts";
import { isTrue, typeOf } from "../objects/apfl/types.ts";
import { Thrown } from "../objects/js/errors/errors.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { createEngine } from "../sandbox/create.ts";
import { writeApflName } from "../sandbox/globals.ts";
import { compileFor, entryOf } from "../sandbox/program/compile.ts";
import { compiledOf, Program } from "../sandbox/program/program.ts";
import type { Usage } from "../sandbox/sandbox.ts";
import { ApflGlobal } from "../sandbox/state/sandbox-state.ts";
import type { LimitError, ScriptError } from "../sandbox/types/errors.ts";
import type { Pair } from "../sandbox/types/markers.ts";
import type { InvokeOptions, SandboxOptions } from "../sandbox/types/options.ts";
import { checkInvokeOptions, checkName, checkSandboxOptions, wrongValue } from "../sandbox/types/validation.ts";
import { Session } from "./session.ts";
import type { ValueStack } from "./value-stack.ts";

export type TypeName = "nil" | "bool" | "number" | "string" | "list" | "dict" | "pair" | "symbol" | "function";

/** It sees a stack of only its arguments. Its result is what it leaves on top, or `nil` if it leaves nothing. */
export type StackFunction = (context: Context) => void;

/** When it returns, the error is thrown. It may throw another instead. */
export type PanicHandler = (error: ScriptError | LimitError, context: Context) => void;

function checked<T>(what: string, type: "boolean" | "number" | "string" | "function", value: T): T {
  if (typeof value === type) return value;
  throw wrongValue(what, `a ${type}`, value);
}

/**
 * An apfl sandbox that the host drives through a stack of values, which stay inside it. Index 0 is the bottom of the
 * stack, and -1 the top.
 */
export class Context {
  readonly #session: Session;
  readonly #stack: ValueStack;
  readonly #realm: Realm;
  #lastError: unknown = undefined;

  constructor(options?: SandboxOptions) {
    this.#session = new Session(createEngine({ ...checkSandboxOptions(options) }));
    this.#stack = this.#session.stack;
    this.#realm = this.#session.engine.realm;
  }

  // The stack.

  /** The number of values on the stack. */
  get size(): number {
    return this.#stack.size;
  }

  /** Drops the topmost values. */
  pop(count = 1): void {
    this.#session.look(() => this.#stack.drop(count));
  }

  /** Pushes the value at the index again. That copies no data. */
  duplicate(index: number): void {
    this.#session.look(() => this.#stack.push(this.#stack.read(index)));
  }

  /** Takes a value out, and moves those above it down. */
  remove(index: number): void {
    this.#session.look(() => this.#stack.slots.splice(this.#stack.position(index), 1));
  }

  /** Moves the top value to the index, and the values from there on up. */
  insert(index: number): void {
    const { slots } = this.#stack;
    this.#session.look(() => slots.splice(this.#stack.position(index), 0, slots.pop()));
  }

  /** Moves the top value to the index, in the place of the value there. */
  replace(index: number): void {
    const { slots } = this.#stack;
    this.#session.look(() => {
      slots[this.#stack.position(index)] = this.#stack.peek(-1);
      slots.pop();
    });
  }

  // Making values.

  pushNil(): void {
    this.#stack.push(null);
  }

  pushBool(value: boolean): void {
    this.#stack.push(checked("The value of pushBool", "boolean", value));
  }

  pushNumber(value: number): void {
    this.#stack.push(checked("The value of pushNumber", "number", value));
  }

  pushString(value: string): void {
    checked("The value of pushString", "string", value);
    this.pushValue(value);
  }

  /** Pushes a new symbol. */
  pushSymbol(label?: string): void {
    const { meter } = this.#realm;
    if (label !== undefined) checked("The label of a symbol", "string", label);
    this.#make(0, () => makeSymbol(meter, label === undefined ? label : makeString(meter, label), SymbolKind.Unique));
  }

  /** Pops so many values, and pushes the list of them. */
  pushList(count = 0): void {
    this.#make(count, (values) => makeList(this.#realm.meter, values));
  }

  /** Pops so many entries, each a key and then a value, and pushes the dict of them. */
  pushDict(count = 0): void {
    this.#session.look(() => this.#stack.requireCount(count));
    this.#make(2 * count, (values) => {
      const [keys, items] = [0, 1].map((side) => values.filter((_, i) => i % 2 === side));
      return makeDict(this.#realm.meter, keys, items);
    });
  }

  /** Pops a left and then a right side, and pushes the pair of them. */
  pushPair(): void {
    this.#make(2, ([left, right]) => makePair(this.#realm.meter, left, right));
  }

  /** Pushes a function that works on the stack. What it throws is raised as `'host-error`. */
  pushFunction(body: StackFunction, name = ""): void {
    checked("The body of a function", "function", body);
    checked("The name of a function", "string", name);
    this.#make(0, () => this.#session.makeFunction(name, () => body(this)));
  }

  /** Pushes a copy of any host value that a `Sandbox` takes: data, a `Pair`, an `opaque` token, a function. */
  pushValue(value: unknown): void {
    this.#make(0, () => this.#session.engine.border.toGuest(value, "apfl", "The value"));
  }

  // Looking at values.

  /** The name that apfl's `type` gives. */
  type(index: number): TypeName {
    return this.#session.look(() => typeOf(this.#stack.peek(index)));
  }

  /** False only for `nil` and `false`. */
  isTrue(index: number): boolean {
    return this.#session.look(() => isTrue(this.#stack.peek(index)));
  }

  /** Like each `to…` of a type, it raises `'type-error` for a value of another. */
  toBool(index: number): boolean {
    return this.#session.look(() => this.#typed("toBool", "bool", index) as boolean);
  }

  toNumber(index: number): number {
    return this.#session.look(() => asNumber(this.#realm, "toNumber", this.#stack.peek(index)));
  }

  /** Without an index it describes the context, as for any object. */
  toString(index?: number): string {
    if (index === undefined) return "[object Context]";
    return this.#session.operate(() => asText(this.#realm, "toString", this.#stack.peek(index)));
  }

  /** A copy. */
  toList<T = any>(index: number): T[] {
    return this.#copyOut("toList", "list", index);
  }

  /** A copy: a plain object if all its keys are strings, else a `Map`. */
  toDict<T = any>(index: number): T {
    return this.#copyOut("toDict", "dict", index);
  }

  /** A copy. */
  toPair(index: number): Pair {
    return this.#copyOut("toPair", "pair", index);
  }

  /** A token that `pushValue` takes back, or the host's own value if the symbol stands for an `opaque` one. */
  toSymbol<T = object>(index: number): T {
    return this.#copyOut("toSymbol", "symbol", index);
  }

  /** A host function that copies its arguments and its result. */
  toFunction(index: number): (...args: any[]) => any {
    return this.#copyOut("toFunction", "function", index);
  }

  /** A copy of a value of any type, as a `Sandbox` gives it. `nil` is `null`. */
  toValue<T = any>(index: number): T {
    return this.#session.operate(() => this.#session.engine.border.toHost(this.#stack.read(index), "apfl") as T);
  }

  /** What apfl's `repr` gives. */
  repr(index: number): string {
    const { meter } = this.#realm;
    return this.#session.operate(() => textOf(meter, repr(meter, this.#stack.peek(index))));
  }

  /** By apfl's `==`. */
  equal(first: number, second: number): boolean {
    return this.#session.operate(() => equal(this.#realm.meter, this.#stack.peek(first), this.#stack.peek(second)));
  }

  /** -1, 0 or 1 by apfl's `<`, or NaN if a NaN decides. */
  compare(first: number, second: number): number {
    const stack = this.#stack;
    return Math.sign(this.#session.operate(() => compare(this.#realm.meter, stack.peek(first), stack.peek(second))));
  }

  // Lists, dicts and pairs. A change reaches only the value at that index, and no other holder of it.

  /** Of a list, a dict or a string. */
  length(index: number): number {
    return this.#session.look(() => collections.len(this.#realm, this.#stack.peek(index)));
  }

  /** Pushes `container@key`. Without `key`, the key is popped. */
  get(index: number, key?: string | number): void {
    this.#withKey(index, key, 0, (container, actual) =>
      this.#stack.push(share(readAny(this.#realm, container, actual))),
    );
  }

  /** Whether a list or dict has the key. Without `key`, the key is popped. */
  has(index: number, key?: string | number): boolean {
    return this.#withKey(
      index,
      key,
      0,
      (container, actual) => find(this.#realm, "has", container, actual) !== undefined,
    );
  }

  /** Pops a value, and does `container@key = value`. Without `key`, the key is popped from under the value. */
  set(index: number, key?: string | number): void {
    this.#withKey(index, key, 1, (container, actual, position, value) => {
      this.#stack.slots[position] = storeAny(this.#realm, container, actual, value);
    });
  }

  /** Takes a key out of a dict, if it is there. Without `key`, the key is popped. */
  delete(index: number, key?: string | number): void {
    this.#withKey(index, key, 0, (dict, actual, position) => {
      this.#stack.slots[position] = removeEntry(this.#realm.meter, asDict(this.#realm, "delete", dict), actual);
    });
  }

  /** Pops a value, and adds it to the end of a list. */
  append(index: number): void {
    this.#withKey(index, 0, 1, (list, _, position, value) => {
      this.#stack.slots[position] = storeLast(this.#realm.meter, asList(this.#realm, "append", list), value);
    });
  }

  /** Pushes the list of a dict's keys. */
  pushKeys(index: number): void {
    this.#make(0, () => keyList(this.#realm.meter, asDict(this.#realm, "pushKeys", this.#stack.peek(index))));
  }

  /** Pushes the left side of a pair. */
  pushLeft(index: number): void {
    this.#session.look(() => this.#stack.push((this.#typed("pushLeft", "pair", index) as PairCell).left));
  }

  /** Pushes the right side of a pair. */
  pushRight(index: number): void {
    this.#session.look(() => this.#stack.push((this.#typed("pushRight", "pair", index) as PairCell).right));
  }

  // Globals, code and modules.

  /** Pushes what a name means in the top scope: a variable, a global or a built-in. Else it raises `'name-error`. */
  getGlobal(name: string): void {
    checkName(name);
    this.#make(0, () => {
      const variable = apflVariable(this.#realm, name);
      const value = variable === undefined ? globalNamed(this.#realm, name) : share(variable.value as Value);
      if (value === undefined) throw apflError(this.#realm.meter, "name-error", `\`${name}\` has not been set`);
      return value;
    });
  }

  /** Pops a value, and makes it a global, which modules see too. */
  setGlobal(name: string): void {
    checkName(name);
    this.#session.operate(() => {
      const global = new ApflGlobal(this.#stack.take(1)[0], "");
      global.wasRead = true;
      writeApflName(this.#session.engine, name, global);
    });
  }

  /** Compiles apfl, and pushes a block that runs it in the top scope. */
  load(source: string | Program, filename?: string): void {
    const realm = this.#realm;
    if (filename !== undefined) checked("The filename", "string", filename);
    if (typeof source !== "string" && !(source instanceof Program && source.language === "apfl")) {
      throw wrongValue("The source", "a string or a Program in apfl", source);
    }
    const compile = (text: string) => compileFor(realm, text, { language: "apfl", filename });
    this.#make(0, () => entryOf(realm, typeof source === "string" ? compile(source) : compiledOf(source)));
  }

  /** Pops so many arguments and the function under them, calls it, and pushes its result. */
  call(count = 0, options?: InvokeOptions): void {
    this.#session.call(count, checkInvokeOptions(options));
  }

  /** Like `call`, but it can wait for the host's promises, and gives the event loop its turns. */
  async callAsync(count = 0, options?: InvokeOptions): Promise<void> {
    await this.#session.callAsync(count, checkInvokeOptions(options));
  }

  /** Like `call`, but after an error it pushes the raised value and gives false. A `LimitError` is still thrown. */
  callProtected(count = 0, options?: InvokeOptions): boolean {
    const settings = checkInvokeOptions(options);
    this.#session.look(() => this.#stack.requireCall(count));
    return this.#protect(this.size - count - 1, () => this.#session.call(count, settings));
  }

  /**
   * Runs host code. After an error it drops what that has pushed, pushes the raised value and gives false. A
   * `LimitError` is still thrown.
   */
  protect(hostCode: (context: Context) => void): boolean {
    checked("The code to protect", "function", hostCode);
    return this.#protect(this.size, () => hostCode(this));
  }

  /** What the latest `callProtected` or `protect` caught: a `ScriptError` with its trace, or what host code threw. */
  get lastError(): any {
    return this.#lastError;
  }

  /** Pops a value and raises it. */
  raise(): never {
    return this.#session.look(() => {
      throw new Thrown(this.#stack.take(1)[0]);
    });
  }

  /** Pops a function, and adds it to the searchers of `import`. */
  addSearcher(): void {
    this.#session.operate(() => codeBuiltins["add-searcher"](this.#realm, this.#stack.take(1)[0]));
  }

  /** Pushes the module of this name. */
  import(name: string): void {
    checked("The name of a module", "string", name);
    this.#make(0, () => this.#realm.intrinsic(intrinsicName("import")));
    this.pushString(name);
    this.call(1);
  }

  /** Sets the function that is told of each error outside any protected call. `undefined` removes it. */
  onPanic(handler: PanicHandler | undefined): void {
    if (handler !== undefined) checked("The panic handler", "function", handler);
    this.#session.onPanic = handler && ((error) => handler(error, this));
  }

  /** Writes the stack, top first, to the option `console` or else to the host's, and also gives the text. */
  debugPrint(): string {
    const { size } = this;
    const line = (depth: number): string =>
      `${size - depth} (-${depth}): ${briefly(this.#realm.meter, this.#stack.peek(-depth))}`;
    const text =
      this.#session.operate(() => Array.from({ length: size }, (_, i) => line(i + 1)).join("\n")) || "(empty)";
    const write = this.#session.engine.settings.console;
    if (write === undefined) console.debug(text);
    else write("debug", text);
    return text;
  }

  /** The steps of the current or latest call, and the live bytes, the stack's included. */
  get usage(): Usage {
    const { engine } = this.#session;
    return { steps: engine.meter.steps, memory: engine.liveBytes() };
  }

  /** Puts a new value in the place of the topmost ones. */
  #make(count: number, make: (values: Value[]) => Value): void {
    this.#session.operate(() => this.#stack.exchange(count, make(this.#stack.top(count))));
  }

  #typed(who: string, type: TypeName, index: number): Value {
    const value = this.#stack.peek(index);
    if (typeOf(value) === type) return value;
    throw wrongType(this.#realm, who, `a ${type}`, value);
  }

  #copyOut<T>(who: string, type: TypeName, index: number): T {
    this.#session.look(() => this.#typed(who, type, index));
    return this.toValue(index);
  }

  /** Works on a container with a key and `valueCount` values, which are popped only if that succeeds. */
  #withKey<T>(
    index: number,
    key: string | number | undefined,
    valueCount: 0 | 1,
    work: (container: Value, key: Value, position: number, value: Value) => T,
  ): T {
    const stack = this.#stack;
    if (key !== undefined && typeof key !== "number") checked("A key that is not a number", "string", key);
    return this.#session.operate(() => {
      const position = stack.position(index);
      const height = stack.slots.length;
      const popped = stack.top(valueCount + (key === undefined ? 1 : 0));
      const actual = key === undefined ? popped[0] : typeof key === "string" ? makeString(this.#realm.meter, key) : key;
      const result = work(stack.slots[position], actual, position, popped.at(-1));
      stack.slots.splice(height - popped.length, popped.length);
      return result;
    });
  }

  #protect(size: number, work: () => void): boolean {
    const failure = this.#session.protect(size, work);
    this.#lastError = failure?.error;
    return failure === undefined;
  }
}
