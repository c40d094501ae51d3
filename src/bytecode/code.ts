/** The content of a variable that has no value yet. Guest symbols are cells, so no script can hold a host symbol. */
export const UNSET: unique symbol = Symbol("unset");

export type Constant = undefined | null | boolean | number | bigint | string | typeof UNSET;

export type Language = "javascript" | "apfl";

/** The language that a text is written in. TypeScript shares JavaScript's values and top-level names. */
export type SourceLanguage = Language | "typescript";

export interface SourceMap {
  /** Without text where the map has none. */
  readonly originals: readonly Source[];
  /** In order, counted from 0: the generated line and column; an index into `originals`, or -1; the line and column there. */
  readonly rows: Int32Array;
}

export interface Source {
  /** If the text was generated: where its parts came from. */
  readonly map?: SourceMap;
  readonly filename: string;
  readonly text: string;
  readonly language: Language;
  /** The text is TypeScript, which runs as JavaScript. */
  readonly typescript?: boolean;
  /** Part of the engine: its frames stay out of traces, and its functions look native. */
  readonly builtin: boolean;
  /**
   * If some of its functions wait for their bytecode: what all its code counts as in memory. The compiler fixes this by
   * the text alone, so that no figure depends on which functions have been called.
   */
  codeBytes?: number;
  /** Only if it is compiled for the debugger: the offsets at which its statements start. See marks.ts. */
  readonly marks?: number[];
}

/** A copy that has every field, which gives all sources one host class. The machine often looks at them. */
export const copyOfSource = (source: Source): Source => ({
  filename: source.filename,
  text: source.text,
  language: source.language,
  typescript: source.typescript,
  builtin: source.builtin,
  codeBytes: source.codeBytes,
  map: source.map,
  marks: source.marks,
});

/** A library's module is built in, but is ordinary JavaScript. Its filename is the module's id. */
export const isLibrary = ({ builtin, filename, language }: Source): boolean =>
  builtin && filename !== "" && language === "javascript";

/** Decides which properties a function gets, and whether it can be called and constructed. */
export const enum Form {
  /** Callable and constructible, with a `prototype`. */
  Function,
  /** Callable only: methods, arrows, top-level code and all of apfl. */
  Method,
  Generator,
  Async,
  AsyncGenerator,
  /** Constructible only. Whoever defines the class adds `prototype`. */
  BaseClass,
  /** Like BaseClass, but the machine makes no receiver: the code must return an object. */
  DerivedClass,
}

/** The registers that a call fills. The code may overwrite them. */
export const enum Register {
  Callee,
  Receiver,
  NewTarget,
  Environment,
  FirstParameter,
}

/** What is known of a function without its bytecode. */
export interface Signature {
  readonly source: Source;
  readonly name: string;
  readonly form: Form;
  readonly strict: boolean;
  /** The function's `length` property. */
  readonly length: number;
  /** Where the function's text starts and ends in the source. */
  readonly start: number;
  readonly end: number;
  readonly parameterCount: number;
  /** If not -1, the register after the parameters receives an array of the arguments from this index on. */
  readonly restFrom: number;
}

/**
 * One compiled function, shared between sandboxes. Its body may be empty until `withBody` fills it in, which a first
 * call does. Apart from that it is immutable.
 */
export interface Code extends Signature {
  /** Registers that a call does not fill start as undefined. */
  readonly registerCount: number;
  readonly siteCount: number;
  readonly instructions: Int32Array;
  readonly constants: readonly Constant[];
  readonly functions: readonly Code[];
  /** Rows of (start, end, target, register), in order and without overlap. */
  readonly handlers: readonly number[];
  /** Rows of (instruction offset, source offset), in order. A row holds until the next. */
  readonly positions: readonly number[];
  /** Compiles the body, if that is still to be done. */
  readonly pending: (() => Code) | undefined;
  /** The interpreter's form of it. In a WeakMap, that would keep dead code alive through the host's minor collections. */
  decoded: object | undefined;
}

type Body = Omit<Code, keyof Signature | "pending" | "decoded">;

/** The reader of stored code lists the fields in the same order, which gives every `Code` the same host class. */
export const makeCode = (signature: Signature, body: Body, pending?: () => Code): Code => ({
  source: signature.source,
  name: signature.name,
  form: signature.form,
  strict: signature.strict,
  length: signature.length,
  start: signature.start,
  end: signature.end,
  parameterCount: signature.parameterCount,
  restFrom: signature.restFrom,
  registerCount: body.registerCount,
  siteCount: body.siteCount,
  instructions: body.instructions,
  constants: body.constants,
  functions: body.functions,
  handlers: body.handlers,
  positions: body.positions,
  pending,
  decoded: undefined,
});

const NO_BODY: Body = {
  registerCount: 0,
  siteCount: 0,
  instructions: new Int32Array(0),
  constants: [],
  functions: [],
  handlers: [],
  positions: [],
};

export const pendingCode = (signature: Signature, compile: () => Code): Code => makeCode(signature, NO_BODY, compile);

/** It charges nothing, because the work was paid for when the source was loaded. */
export function withBody(code: Code): Code {
  if (code.pending === undefined) return code;
  const body = code.pending();
  const filled: { -readonly [Key in keyof Code]: Code[Key] } = code;
  filled.registerCount = body.registerCount;
  filled.siteCount = body.siteCount;
  filled.instructions = body.instructions;
  filled.constants = body.constants;
  filled.functions = body.functions;
  filled.handlers = body.handlers;
  filled.positions = body.positions;
  filled.pending = undefined;
  return code;
}

/** What compiling its source again would give. The two share only what a census does not tell apart by identity. */
export function copyOfCode(code: Code, source = copyOfSource(code.source)): Code {
  const signature = { ...code, source };
  if (code.pending !== undefined) return pendingCode(signature, () => copyOfCode(withBody(code), source));
  return makeCode(signature, { ...code, functions: code.functions.map((nested) => copyOfCode(nested, source)) });
}

/** A function and all those in it, outermost first, with their bodies. */
export function withNested(root: Code): Set<Code> {
  // A Set is iterated while it grows, so it is also the work list.
  const all = new Set([root]);
  for (const code of all) for (const nested of withBody(code).functions) all.add(nested);
  return all;
}

export const HANDLER_ROW = 4;
export const MAX_REGISTERS = 65_535;

export const isCoroutine = (form: Form): boolean => form >= Form.Generator && form <= Form.AsyncGenerator;

/** The start of the last row whose first number is at most `offset`, or a negative number. */
function rowAt(rows: readonly number[], width: number, offset: number): number {
  let low = 0;
  let high = rows.length / width;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle * width] <= offset) low = middle + 1;
    else high = middle;
  }
  return (low - 1) * width;
}

/** The start of the handler row that covers an instruction, or -1. */
export function handlerAt(code: Code, offset: number): number {
  const row = rowAt(code.handlers, HANDLER_ROW, offset);
  return row >= 0 && offset < code.handlers[row + 1] ? row : -1;
}

export function sourceOffsetAt(code: Code, offset: number): number {
  const row = rowAt(code.positions, 2, offset);
  return row < 0 ? code.start : code.positions[row + 1];
}
