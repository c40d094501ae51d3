/** What the compiler knows about the built-ins. The library is checked against these tables by their types. */

/** More arguments or items than this do not wait in registers. */
export const MAX_OPERANDS = 64;

export const constantBuiltins = { inf: Infinity, "-inf": -Infinity, nan: Number.NaN } as const;

/** Natives with their least and greatest number of arguments. A call that fits goes straight to the operation. */
export const fixedBuiltins = {
  "**": [2, 2],
  div: [2, 2],
  mod: [2, 2],
  "++": [1, 1],
  "--": [1, 1],
  abs: [1, 1],
  "!=": [2, 2],
  not: [1, 1],
  raise: [1, 1],
  type: [1, 1],
  "is-nil": [1, 1],
  "is-bool": [1, 1],
  "is-number": [1, 1],
  "is-string": [1, 1],
  "is-list": [1, 1],
  "is-dict": [1, 1],
  "is-pair": [1, 1],
  "is-symbol": [1, 1],
  "is-function": [1, 1],
  "is-even": [1, 1],
  "is-odd": [1, 1],
  symbol: [0, 1],
  identity: [1, 1],
  len: [1, 1],
  contains: [2, 2],
  sum: [1, 1],
  range: [1, 3],
  slice: [2, 3],
  reverse: [1, 1],
  sort: [1, 1],
  zip: [2, 2],
  repeat: [2, 2],
  keys: [1, 1],
  values: [1, 1],
  entries: [1, 1],
  "from-entries": [1, 1],
  "has-key": [2, 2],
  get: [2, 3],
  without: [2, 2],
  join: [2, 2],
  repr: [1, 1],
  tostring: [1, 1],
  tonumber: [1, 1],
  dump: [1, 1],
  load: [1, 2],
  "add-searcher": [1, 1],
  disassemble: [1, 1],
  gc: [0, 0],
} as const;

/** Natives with their least number of arguments. */
export const variadicBuiltins = {
  "+": 0,
  "*": 0,
  "-": 1,
  "/": 1,
  min: 1,
  max: 1,
  "==": 2,
  "<": 2,
  "<=": 2,
  ">": 2,
  ">=": 2,
  concat: 0,
  merge: 0,
  "&": 0,
  print: 0,
} as const;

/** Written in globals.apfl, and compiled inline for so many arguments. */
export const controlBuiltins = {
  and: [0, Infinity],
  or: [0, Infinity],
  if: [2, 3],
  cond: [0, Infinity],
  match: [2, 2],
  pipe: [2, MAX_OPERANDS],
  while: [2, 2],
  for: [2, 4],
  try: [2, 3],
  each: [2, 2],
  keach: [2, 2],
  map: [2, 2],
  filter: [2, 2],
  reduce: [3, 3],
  find: [2, 2],
  any: [2, 2],
  all: [2, 2],
} as const;

export type ControlName = keyof typeof controlBuiltins;

export const guestBuiltins: readonly string[] = [
  ...Object.keys(controlBuiltins),
  ...["assert", "partial", "compose", "has", "sort-by", "import"],
];

/** The built-ins that code keeps for good, if nothing hides them when it is compiled. */
export const keptBuiltins: ReadonlySet<string> = new Set([
  ...Object.keys({ ...constantBuiltins, ...fixedBuiltins, ...variadicBuiltins }),
  ...guestBuiltins,
]);

/**
 * These are looked up at each use, like any free name, and are written in globals.apfl. Programs that are older than
 * they are may use such a name in one input, and set it only in a later one. Every new built-in belongs here.
 */
export const lateBuiltins: readonly string[] = ["group-by", "unique", "flat-map", "take", "drop", "sort-with"];

export const builtinNames: ReadonlySet<string> = new Set([...keptBuiltins, ...lateBuiltins]);

/** The name of a built-in among the realm's intrinsics, and of its operation. */
export const intrinsicName = (name: string): string => `apfl.${name}`;

/** In globals.apfl, `%load-once` is the operation or function "apflLoadOnce". */
export const primitiveName = (name: string): string =>
  `apfl${name}`.replace(/[%-](.)/g, (_, letter: string) => letter.toUpperCase());

/** The library's name for a function of globals.apfl. */
export const guestName = (key: string): string => (key.startsWith("%") ? primitiveName(key) : `apfl:${key}`);

/** The receiver that asks a function to return undefined, instead of raising, if none of its clauses matches. */
export const AS_HANDLER = -1;

function isWithin(table: Record<string, readonly [number, number]>, name: string, count: number): boolean {
  return Object.hasOwn(table, name) && count >= table[name][0] && count <= table[name][1];
}

export const isControl = (name: string, count: number): name is ControlName => isWithin(controlBuiltins, name, count);

export const isOrdering = (name: string): boolean => ["<", "<=", ">", ">="].includes(name);

/** Whether such a call compiles to instructions and operations that run no guest code. */
export function isOperator(name: string, count: number): boolean {
  if (["+", "*", "/", "min", "max", "concat", "merge"].includes(name) || isOrdering(name))
    return count >= 2 && count <= MAX_OPERANDS;
  if (name === "-") return count >= 1 && count <= MAX_OPERANDS;
  if (name === "==" || name === "&") return count === 2;
  return isWithin(fixedBuiltins, name, count);
}

/** Whether a control built-in calls this argument, so that a function literal there needs no closure. */
export function callsArgument(name: ControlName, index: number, count: number): boolean {
  if (["and", "or", "if", "cond", "while", "try"].includes(name)) return true;
  if (name === "pipe") return index > 0;
  return ["match", "for", "each", "keach"].includes(name) ? index === count - 1 : index === 0;
}

export const givesBool = (name: string): boolean =>
  name.startsWith("is-") || ["==", "!=", "<", "<=", ">", ">=", "not", "contains", "has-key"].includes(name);

/** It raises an error for anything but numbers. */
export const takesNumbers = (name: string): boolean =>
  ["+", "-", "*", "/", "**", "div", "mod", "++", "--", "abs"].includes(name);

/** It keeps no part of its arguments, so they can stay owned. What `get` gives is shared afterwards. */
export const onlyReads = (name: string): boolean =>
  givesBool(name) || takesNumbers(name) || ["len", "type", "sum", "get"].includes(name);

/** These make a tail call, so they are worth one themselves. Any other call keeps its frame, for the trace. */
export const passesControlOn = (name: string): boolean => ["and", "or", "if", "cond", "match", "pipe"].includes(name);
