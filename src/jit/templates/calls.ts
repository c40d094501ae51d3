/** Calls. A function is entered through its executable, a native directly, and a small known function is inlined. */

import { UNSET } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Value } from "../../heap/cell.ts";
import { EMPTY } from "../../machine/caches/cache.ts";
import { callList, interpretedCall, interpretedConstruct } from "../../machine/calls.ts";
import { type FunctionFeedback, TypeFeedback } from "../../machine/feedback.ts";
import { noteCallee } from "../../machine/interpreter/call-paths.ts";
import { Entered } from "../../machine/replay.ts";
import { ARGUMENTS_PER_STEP, perform } from "../../machine/semantics/general.ts";
import { intrinsicCallAt } from "../../machine/semantics/globals.ts";
import { type Executable, isCallable } from "../../objects/js/kinds/executable.ts";
import { MAX_FIXED_ARGUMENTS, type Operation } from "../../objects/js/library/library.ts";
import { type Body, defineTemplates, type Operand } from "../body.ts";
import { ANYTHING, BOOLEAN, factOf, NULLISH, NUMBER, Type } from "../facts.ts";
import { builtinShortcuts } from "./builtins.ts";
import { finish } from "./control.ts";
import { inline, isInlinable, restart } from "./inlining.ts";
import { field, ifPresent } from "./tests.ts";

export const UNDEFINED: Operand = { text: "void 0", fact: NULLISH, variable: -1 };
const RESULT: Operand = { text: "t", fact: ANYTHING, variable: -1 };

const callFunction = Function.prototype.call;

const listOf = (operands: readonly Operand[]): string => operands.map(({ text }) => `,${text}`).join("");

/** The statements that leave the outcome of a native in `t`. `entry` has the arguments of `failIn` after the error. */
function nativeCall(body: Body, call: string, entry: string, mayBeUnset = false): string {
  const unless = mayBeUnset ? `&&t!==${body.constant(UNSET)}` : "";
  return `M.enter(d);try{t=${call}}catch(e){t=M.failIn(e,${entry})}${body.unwindOnSignal(`${unless}||m.attention`)}`;
}

/** Takes `t` as the outcome of the call. */
function conclude(body: Body): void {
  body.facts.forgetShapes();
  if (body.op === Op.TailCall || body.op === Op.TailCallList) finish(body, RESULT);
  else body.set("t");
}

/** After a tail call of bytecode the frame is gone, so only those that it is inlined in unwind. */
function unwindWithoutFrame(body: Body): string {
  const { caller } = body.setting;
  return caller === undefined ? "return t;" : body.writer.unwind(caller);
}

/** `isBytecode` is an expression that says whether the callee was. */
function enter(body: Body, call: string, isBytecode: string): void {
  body.emit(`t=${call};`);
  if (body.op === Op.CallIntrinsic) body.emit(body.unwindOnSignal(`&&t!==${body.constant(UNSET)}`));
  else if (body.op !== Op.TailCall && body.op !== Op.TailCallList) body.emit(body.unwindOnSignal());
  else
    body.emit(`if(typeof t==="symbol"){if(${isBytecode})${unwindWithoutFrame(body)}${body.writer.unwind(body.place)}}`);
  conclude(body);
}

/**
 * V8 takes the function that it has seen at a call for the only one, and discards its optimised code when the entry is
 * replaced. So one that may yet be compiled is called in a way that tells V8 nothing.
 */
function entryCall(
  body: Body,
  executable: string,
  usual: Executable | undefined,
  isConstruct: boolean,
  operands: readonly Operand[],
): string {
  const entry = `${executable}.${isConstruct ? "construct" : "call"}`;
  const args = `d${listOf(operands)}`;
  const isSettled = usual !== undefined && (usual === body.feedback.executable || !isInterpreted(usual, isConstruct));
  return isSettled ? `${entry}(${args})` : `${body.constant(callFunction)}.call(${entry},${executable},${args})`;
}

const isInterpreted = ({ call, construct }: Executable, isConstruct: boolean): boolean =>
  isConstruct ? construct === interpretedConstruct : call === interpretedCall;

/** `usual` is the one executable that the site has met, if there is such a one. */
function callUnknown(
  body: Body,
  callee: Operand,
  self: Operand,
  args: readonly Operand[],
  isConstruct: boolean,
  usual = callee.fact.executable,
): void {
  const payload = `${ifPresent(callee)}(x=${field(callee, "payload")})!==void 0`;
  // The interpreter raises the error.
  const isWrong = `!(${payload}&&${isConstruct ? "x.constructible===true" : "x.call!==void 0"})`;
  body.emit(`if(${isWrong})${body.writer.deoptimize(body.place, undefined)}`);
  enter(body, entryCall(body, "x", usual, isConstruct, [callee, self, ...args]), "x.code!==void 0");
}

function callNative(body: Body, callee: Operand, self: Operand, args: readonly Operand[], isConstruct: boolean): void {
  const executable = callee.fact.executable as Executable;
  const { name, variadic, call, construct } = executable.native as NonNullable<Executable["native"]>;
  const target = isConstruct ? construct : call;
  // A native's entry tells the profiler its name.
  if (target === undefined || body.feedback.machine.profiler !== undefined) {
    callUnknown(body, callee, self, args, isConstruct);
    return;
  }
  const given = variadic
    ? `,[${args.map(({ text }) => text)}],${callee.text}`
    : listOf(args.slice(0, MAX_FIXED_ARGUMENTS));
  const realm = body.constant(executable.realm);
  const entry = `${realm},${isConstruct ? Entered.ByConstruct : Entered.ByCall},${callee.text},${self.text}${listOf(args)}`;
  const expression = `${body.constant(target)}(${realm},${self.text}${given})`;
  body.emit(nativeCall(body, name === undefined ? expression : `(M.journal.forgo(),${expression})`, entry));
  conclude(body);
}

/** The callee's fact has its executable. `name` is that of a built-in. */
export function callKnown(
  body: Body,
  callee: Operand,
  self: Operand,
  args: readonly Operand[],
  isConstruct = false,
  name = callee.fact.object?.shape.dictionary?.builtin?.name,
): void {
  const executable = callee.fact.executable as Executable;
  if (isConstruct && !executable.constructible) callUnknown(body, callee, self, args, true);
  else if (executable.native === undefined) {
    if (restart(body, callee, self, args) || inline(body, callee, self, args, isConstruct)) return;
    enter(body, entryCall(body, body.constant(executable), executable, isConstruct, [callee, self, ...args]), "true");
  } else if (body.op !== Op.Call || !body.maySpeculate()) callNative(body, callee, self, args, isConstruct);
  else if (name === "Function.prototype.call") {
    const [receiver = UNDEFINED, ...rest] = args;
    if (self.fact.executable === undefined) callUnknown(body, self, receiver, rest, false);
    else callKnown(body, self, receiver, rest);
  } else {
    const shortcut = builtinShortcuts.get(name)?.(body, self, args);
    if (shortcut === undefined) callNative(body, callee, self, args, isConstruct);
    else {
      body.require(shortcut.tests);
      body.emit(shortcut.action ?? "");
      body.set(shortcut.value as string, shortcut.result);
    }
  }
}

function sample(feedback: FunctionFeedback, offset: number, callee: Value, site: number): void {
  if (isCallable(callee)) noteCallee(feedback, offset, site, callee);
}

function call(body: Body): void {
  const isTail = body.op === Op.TailCall;
  if (isTail && body.setting.finish === undefined) {
    body.handOver();
    return;
  }
  const at = isTail ? 1 : 2;
  const [callee, self, args] = [body.read(at), body.read(at + 1), body.readList(at + 3)];
  const isConstruct = body.op === Op.Construct;
  const { writer, feedback, cache } = body;
  if (writer.policy.isBaseline) {
    body.emit(
      `${body.constant(sample)}(${writer.fixture(feedback)},${body.offset},${callee.text},${body.word(at + 2)});`,
    );
  }
  if (body.leftOutAsCold()) return;
  if (callee.fact.executable !== undefined) {
    const name = callee.fact.executable === cache.target ? (cache.key as string | undefined) : undefined;
    callKnown(body, callee, self, args, isConstruct, name);
    return;
  }
  const executable = cache === EMPTY || !body.maySpeculate() ? undefined : (cache.target as Executable);
  if (
    executable === undefined ||
    !(executable.native || executable === feedback.executable || isInlinable(body, executable, isConstruct))
  ) {
    callUnknown(
      body,
      callee,
      self,
      args,
      isConstruct,
      cache.isCrowded ? undefined : (cache.target as Executable | undefined),
    );
    return;
  }
  const known = body.notes === TypeFeedback.None && writer.policy.trustsIdentities ? cache.callee : undefined;
  const fact = known === undefined ? { type: Type.Object, executable } : factOf(known);
  if (known === undefined)
    body.require([`${ifPresent(callee)}${body.constant(executable)}===${field(callee, "payload")}`]);
  else body.require([`${body.constant(known)}===${callee.text}`], TypeFeedback.Changed);
  body.learn(callee, fact);
  const newTarget = isConstruct && self.variable === callee.variable ? { ...self, fact } : self;
  callKnown(body, { ...callee, fact }, newTarget, args, isConstruct, cache.key as string | undefined);
}

function callOperation(body: Body, operation: Operation, scratch: object | undefined, args: Operand[]): void {
  const { realm } = body.feedback;
  const given = `${scratch === undefined ? "" : `,${body.writer.fixture(scratch)}`}${listOf(args)}`;
  const general = (): string => {
    const expression = `${body.constant(operation.body)}(${body.constant(realm)}${given})`;
    if (operation.isLeaf) return `t=${expression};`;
    const entry = `${body.constant(realm)},${Entered.AsOperation},${body.constant(operation.body)}${given}`;
    return nativeCall(body, expression, entry, true);
  };
  const site = { realm, scratch, constant: (value: unknown) => body.constant(value) };
  const shortcut = operation.shortcut?.(site, ...args.map(({ text, variable }) => (variable < 0 ? `(${text})` : text)));
  if (shortcut !== undefined && (shortcut.test === "" || (!shortcut.mayMiss && body.maySpeculate()))) {
    body.require([shortcut.test]);
    if (shortcut.type === "boolean") body.setTest(shortcut.value);
    else body.set(shortcut.value, shortcut.type === "number" ? NUMBER : ANYTHING);
    return;
  }
  body.emit(shortcut === undefined ? general() : `if(${shortcut.test})t=${shortcut.value};else{${general()}}`);
  body.facts.forgetShapes();
  body.set("t", shortcut?.type === undefined ? ANYTHING : shortcut.type === "number" ? NUMBER : BOOLEAN);
}

function callWithList(body: Body): void {
  const isTail = body.op === Op.TailCallList;
  if (isTail && body.setting.finish === undefined) {
    body.handOver();
    return;
  }
  const [callee, self, list] = [1, 2, 3].map((index) => body.read(isTail ? index : index + 1));
  const path = body.op === Op.ConstructList ? perform : callList;
  let call = body.slow(path, callee, self, list)();
  const { length } = list.fact;
  if (path === callList && length !== undefined && length < ARGUMENTS_PER_STEP) {
    const args = Array.from({ length }, (_, i) => `,t[${i}]`).join("");
    const fits = `(t=${list.text}.elements).length===${length}&&${ifPresent(callee)}(x=${field(callee, "payload")})?.call!==void 0`;
    call = `${fits}?x.call(d,${callee.text},${self.text}${args}):${call}`;
  }
  enter(body, call, `${ifPresent(callee)}${field(callee, "payload")}?.code!==void 0`);
}

defineTemplates({
  Call: call,
  Construct: call,
  TailCall: call,
  CallList: callWithList,
  ConstructList: callWithList,
  TailCallList: callWithList,
  CallIntrinsic(body) {
    if (body.leftOutAsCold()) return;
    const { operation, scratch, callee } = intrinsicCallAt(body.feedback, body.offset);
    const args = body.readList(4);
    if (operation !== undefined) callOperation(body, operation, scratch, args);
    else callKnown(body, body.literal(callee), UNDEFINED, args);
  },
});
