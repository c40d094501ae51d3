/**
 * The instruction set. The builder, passes, verifier, liveness, listing, interpreter and jit all follow this table.
 * Stored programs depend on it: an opcode keeps its number and meaning, and new ones are only added.
 */

export const enum Role {
  /** A register that the instruction sets. The first one receives the result of any guest code that it calls. */
  Writes,
  /** A register, or `~index` of a constant. */
  Reads,
  /** `~index` of a string constant that is not an array index. */
  Name,
  /** An integer. */
  Count,
  /** An index into the code's nested functions. */
  Function,
  /** The offset of an instruction. */
  Target,
  /** The index of an inline cache. The builder fills it in; front ends leave it out. */
  Site,
}

export interface Opcode {
  readonly code: number;
  readonly operands: readonly Role[];
  /** After the operands come a count and that many more of this role. */
  readonly list?: Role;
  /** Control never reaches the next instruction. */
  readonly ends?: true;
}

const writes = Role.Writes;
const reads = Role.Reads;
const name = Role.Name;
const count = Role.Count;
const target = Role.Target;
const site = Role.Site;
const unary = [writes, reads];
const binary = [writes, reads, reads];
const test = [reads, target];

export const opcodes = {
  /** The safepoint at offset 0: steps += count. The assembler writes it. */
  Enter: { code: 0, operands: [count] },
  /** The safepoint at each target of a backward jump: steps += count. The assembler writes it. */
  Loop: { code: 1, operands: [count, site] },
  /** go to target */
  Jump: { code: 2, operands: [target], ends: true },
  /** go to target if ToBoolean(value) */
  JumpIfTrue: { code: 3, operands: test },
  /** go to target unless ToBoolean(value) */
  JumpIfFalse: { code: 4, operands: test },
  /** go to target if value is null or undefined */
  JumpIfNullish: { code: 5, operands: test },
  /** go to target unless value is null or undefined */
  JumpIfNotNullish: { code: 6, operands: test },
  /** go to target if value is undefined */
  JumpIfUndefined: { code: 7, operands: test },
  /** go to target unless value is undefined */
  JumpIfNotUndefined: { code: 8, operands: test },
  /** go to target if value is UNSET */
  JumpIfUnset: { code: 9, operands: test },
  /** go to target unless value is UNSET */
  JumpIfSet: { code: 10, operands: test },
  /** go to target if value is null or false */
  JumpIfNilOrFalse: { code: 11, operands: test },
  /** go to target unless value is null or false */
  JumpUnlessNilOrFalse: { code: 12, operands: test },
  /** go to targets[value - lowest] if value is such an integer */
  Switch: { code: 13, operands: [reads, count], list: target },
  /** end the frame with value; under `new`, a value that is no object gives the receiver register instead */
  Return: { code: 14, operands: [reads], ends: true },
  /** throw value */
  Throw: { code: 15, operands: [reads], ends: true },
  /** throw a caught value again, keeping the place where it was first thrown */
  Rethrow: { code: 16, operands: [reads], ends: true },
  /** (sent, mode) = hand value to whoever called or resumed this coroutine, and wait to be resumed */
  Suspend: { code: 17, operands: [writes, writes, reads] },
  /** result = the frame of this coroutine */
  GetFrame: { code: 18, operands: [writes] },

  /** result = value */
  Move: { code: 19, operands: unary },
  /** result = environment(parent, size, plain): the first `plain` slots are undefined and the others UNSET */
  NewEnvironment: { code: 20, operands: [writes, reads, count, count] },
  /** result = a copy of environment */
  CopyEnvironment: { code: 21, operands: unary },
  /** result = slot of the environment that is `hops` parents above: (environment, hops, slot) */
  GetSlot: { code: 22, operands: [writes, reads, count, count] },
  /** that slot = value: (environment, hops, slot, value) */
  SetSlot: { code: 23, operands: [reads, count, count, reads] },
  /** throw a ReferenceError about name if value is UNSET */
  CheckSet: { code: 24, operands: [reads, name] },
  /** result = JavaScript's top-level name; a ReferenceError if there is none */
  GetGlobal: { code: 25, operands: [writes, name, site] },
  /** result = JavaScript's top-level name, or undefined */
  FindGlobal: { code: 26, operands: [writes, name, site] },
  /** JavaScript's top-level name = value */
  SetGlobal: { code: 27, operands: [name, reads, site] },
  /** result = the variable of apfl's top scope, or UNSET */
  GetTop: { code: 28, operands: [writes, name, site] },
  /** the variable of apfl's top scope = value */
  SetTop: { code: 29, operands: [name, reads, site] },
  /** result = the realm's intrinsic object or guest-language function of that name */
  GetIntrinsic: { code: 30, operands: [writes, name, site] },
  /** result = a function of (environment, nested code) */
  Closure: { code: 31, operands: [writes, reads, Role.Function] },
  /** result = the `this` of a sloppy function that received value */
  CoerceThis: { code: 32, operands: unary },

  /** result = object[name] */
  GetNamed: { code: 33, operands: [writes, reads, name, site] },
  /** object[name] = value */
  SetNamed: { code: 34, operands: [reads, name, reads, site] },
  /** CreateDataPropertyOrThrow(object, name, value) */
  DefineNamed: { code: 35, operands: [reads, name, reads, site] },
  /** result = object[key] */
  GetKeyed: { code: 36, operands: [writes, reads, reads, site] },
  /** object[key] = value */
  SetKeyed: { code: 37, operands: [reads, reads, reads, site] },
  /** CreateDataPropertyOrThrow(object, key, value) */
  DefineKeyed: { code: 38, operands: [reads, reads, reads] },
  /** result = object's own field under a private symbol; a TypeError if there is none */
  GetPrivate: { code: 39, operands: [writes, reads, reads, site] },
  /** that field = value; a TypeError if there is none */
  SetPrivate: { code: 40, operands: [reads, reads, reads, site] },
  /** add that field; a TypeError if it is there */
  DefinePrivate: { code: 41, operands: [reads, reads, reads, site] },
  /** result = key in object; a private symbol is looked for on the object itself */
  In: { code: 42, operands: binary },
  /** result = delete object[key] */
  Delete: { code: 43, operands: binary },
  /** result = value instanceof constructor */
  InstanceOf: { code: 44, operands: [writes, reads, reads, site] },
  /** result = { name: value, … } from at most 64 pairs of a distinct name constant and a value */
  NewObject: { code: 45, operands: [writes, site], list: reads },
  /** result = [values…] */
  NewArray: { code: 46, operands: [writes], list: reads },
  /** add value to the end of an array that NewArray made; UNSET adds a hole */
  Append: { code: 47, operands: [reads, reads] },

  /** result = left + right. In apfl code, this and the operators up to GreaterOrEqual follow apfl's rules. */
  Add: { code: 48, operands: binary },
  /** result = left - right */
  Subtract: { code: 49, operands: binary },
  /** result = left * right */
  Multiply: { code: 50, operands: binary },
  /** result = left / right */
  Divide: { code: 51, operands: binary },
  /** result = left ** right */
  Power: { code: 52, operands: binary },
  /** result = -value */
  Negate: { code: 53, operands: unary },
  /** result = ToNumeric(value) + 1 */
  Increment: { code: 54, operands: unary },
  /** result = ToNumeric(value) - 1 */
  Decrement: { code: 55, operands: unary },
  /** result = left < right */
  Less: { code: 56, operands: binary },
  /** result = left <= right */
  LessOrEqual: { code: 57, operands: binary },
  /** result = left > right */
  Greater: { code: 58, operands: binary },
  /** result = left >= right */
  GreaterOrEqual: { code: 59, operands: binary },
  /** result = left % right */
  Remainder: { code: 60, operands: binary },
  /** result = left & right */
  BitAnd: { code: 61, operands: binary },
  /** result = left | right */
  BitOr: { code: 62, operands: binary },
  /** result = left ^ right */
  BitXor: { code: 63, operands: binary },
  /** result = left << right */
  ShiftLeft: { code: 64, operands: binary },
  /** result = left >> right */
  ShiftRight: { code: 65, operands: binary },
  /** result = left >>> right */
  ShiftRightUnsigned: { code: 66, operands: binary },
  /** result = ~value */
  BitNot: { code: 67, operands: unary },
  /** result = left == right */
  LooseEqual: { code: 68, operands: binary },
  /** result = left === right */
  StrictEqual: { code: 69, operands: binary },
  /** result = !value */
  Not: { code: 70, operands: unary },
  /** result = typeof value */
  TypeOf: { code: 71, operands: unary },
  /** result = whether value passes the TypeTest */
  IsType: { code: 72, operands: [writes, reads, count] },
  /** result = ToNumber(value) */
  ToNumber: { code: 73, operands: unary },
  /** result = ToNumeric(value) */
  ToNumeric: { code: 74, operands: unary },
  /** result = ToString(value) */
  ToText: { code: 75, operands: unary },
  /** result = value if it is a primitive, else ToPrimitive(value, string): a key that runs no more guest code */
  ToKey: { code: 76, operands: unary },

  /** result = callee.call(receiver, arguments…). apfl passes the number of arguments as the receiver. */
  Call: { code: 77, operands: [writes, reads, reads, site], list: reads },
  /** result = Construct(callee, arguments…, newTarget): (callee, newTarget) */
  Construct: { code: 78, operands: [writes, reads, reads, site], list: reads },
  /** Call, with the arguments in an array that the machine or NewArray made */
  CallList: { code: 79, operands: [writes, reads, reads, reads] },
  /** Construct, with the arguments in such an array */
  ConstructList: { code: 80, operands: [writes, reads, reads, reads] },
  /** Call in place of this frame. Not inside a handler's range or a coroutine. */
  TailCall: { code: 81, operands: [reads, reads, site], list: reads, ends: true },
  /** CallList in place of this frame */
  TailCallList: { code: 82, operands: [reads, reads, reads], ends: true },
  /** result = the operation or guest-language function of that name, called with arguments… */
  CallIntrinsic: { code: 83, operands: [writes, name, site], list: reads },

  /** result = object[name], with receiver as the `this` of a getter: (object or null, name, receiver) */
  GetSuper: { code: 84, operands: [writes, reads, name, reads, site] },
  /** GetSlot, of a slot that never changes once it holds something other than undefined or UNSET */
  GetConstantSlot: { code: 85, operands: [writes, reads, count, count] },
} as const satisfies Record<string, Opcode>;

export type OpName = keyof typeof opcodes;

/** The number of an opcode. `case 19 satisfies Is<"Move">` is checked, yet leaves the literal that a jump table needs. */
export type Is<Name extends OpName> = (typeof opcodes)[Name]["code"];

export const Op = Object.fromEntries(Object.entries(opcodes).map(([key, { code }]) => [key, code])) as {
  readonly [Name in OpName]: Is<Name>;
};

export const opNames: OpName[] = [];
export const opcodeOf: Opcode[] = [];
for (const key of Object.keys(opcodes) as OpName[]) {
  opNames[Op[key]] = key;
  opcodeOf[Op[key]] = opcodes[key];
}

/** What IsType asks. All but the last are `typeof value === "…"`. */
export const enum TypeTest {
  Undefined,
  Boolean,
  Number,
  String,
  Symbol,
  BigInt,
  Function,
  Object,
  /** Any object, callable or not, and not null. */
  AnyObject,
}

export function sizeAt(instructions: ArrayLike<number>, offset: number): number {
  const { operands, list } = opcodeOf[instructions[offset]];
  const fixed = 1 + operands.length;
  return list === undefined ? fixed : fixed + 1 + instructions[offset + fixed];
}

/** Calls `visit` with the role and offset of each operand of one instruction. */
export function forEachOperand(
  instructions: ArrayLike<number>,
  offset: number,
  visit: (role: Role, at: number) => void,
): void {
  const { operands, list } = opcodeOf[instructions[offset]];
  let at = offset + 1;
  for (const role of operands) visit(role, at++);
  if (list === undefined) return;
  for (let left = instructions[at++]; left > 0; left--) visit(list, at++);
}

/** Conditional jumps come in pairs of opposites. */
export const oppositeJump = (op: number): number => (op % 2 === 1 ? op + 1 : op - 1);
export const isConditionalJump = (op: number): boolean => op >= Op.JumpIfTrue && op <= Op.JumpUnlessNilOrFalse;
