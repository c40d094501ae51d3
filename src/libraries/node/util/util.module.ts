/** https://nodejs.org/api/util.html */

import { load } from "../../services.ts";
import {
  enqueueTick,
  format,
  inspectDefaults,
  inspect as inspectValue,
  kindOf,
  writeOutput,
} from "../engine.services.ts";
import {
  checkFunction,
  checkInteger,
  checkObject,
  checkString,
  codedError,
  invalidType,
  invalidValue,
  withLazy,
  withMissing,
} from "../errors.module.ts";
import { SYSTEM_ERRORS } from "../fs/system-errors.ts";
import type { Any, Callback, Options } from "../types.ts";

const PROMISIFIED = Symbol.for("nodejs.util.promisify.custom");

const process = () => load<Any>("node/process");

/** The codes that start and end each style: https://en.wikipedia.org/wiki/ANSI_escape_code#SGR */
function makeColors(): Record<string, [number, number]> {
  const colors = Object.assign(Object.create(null), {
    reset: [0, 0],
    bold: [1, 22],
    dim: [2, 22],
    italic: [3, 23],
    underline: [4, 24],
    blink: [5, 25],
    inverse: [7, 27],
    hidden: [8, 28],
    strikethrough: [9, 29],
    doubleunderline: [21, 24],
    framed: [51, 54],
    overlined: [53, 55],
  });
  ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"].forEach((name, index) => {
    const background = `bg${name[0].toUpperCase()}${name.slice(1)}`;
    colors[name] = [30 + index, 39];
    colors[background] = [40 + index, 49];
    colors[`${name}Bright`] = [90 + index, 39];
    colors[`${background}Bright`] = [100 + index, 49];
  });
  colors.gray = colors.grey = colors.blackBright;
  colors.bgGray = colors.bgGrey = colors.bgBlackBright;
  return colors;
}

function inspect(value: unknown, options?: Any, depth?: number, colors?: boolean): string {
  return inspectValue(value, typeof options === "object" ? options : { showHidden: options, depth, colors });
}
inspect.custom = Symbol.for("nodejs.util.inspect.custom");

function defaultOptions(): Options {
  const options = inspectDefaults();
  const limits = { depth: 2, maxArrayLength: 100, maxStringLength: 10_000, breakLength: 80, compact: 3 };
  const switches = { showHidden: false, colors: false, showProxy: false, sorted: false, getters: false };
  return Object.assign(options, { ...limits, ...switches, customInspect: true, numericSeparator: false, ...options });
}

Object.defineProperty(inspect, "defaultOptions", {
  get: defaultOptions,
  set(options: unknown) {
    checkObject("options", options);
    Object.assign(defaultOptions(), options);
  },
});
const styled = withLazy(inspect, { colors: makeColors });
withMissing("util.inspect", inspect, "styles.");

function styleText(styles: string | string[], text: string, { validateStream = true, stream }: Options = {}): string {
  checkString("text", text);
  let result = text;
  for (const style of [styles].flat().reverse()) {
    if (style === "none") continue;
    const codes = styled.colors[style];
    if (codes === undefined)
      throw invalidValue("format", style, `must be one of: '${Object.keys(styled.colors).join("', '")}'`);
    result = `\x1b[${codes[0]}m${result}\x1b[${codes[1]}m`;
  }
  const { FORCE_COLOR } = process().env;
  const isForced = ["", "1", "2", "3", "true"].includes(FORCE_COLOR);
  return !validateStream || isForced || (FORCE_COLOR === undefined && stream?.isTTY) ? result : text;
}

function stripVTControlCharacters(text: string): string {
  checkString("str", text);
  return text.replace(
    /\x1b\][^\x07\x1b\x9c]*(?:\x07|\x1b\\|\x9c)|(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b[()#]?[0-9A-Za-z=><]/g,
    "",
  );
}

/** Gives a wrapper the name, length and other properties of what it wraps. */
function like<T extends Callback>(wrapper: T, original: Callback, changes: PropertyDescriptorMap = {}): T {
  const { prototype, arguments: _, caller, ...properties } = Object.getOwnPropertyDescriptors(original) as Options;
  return Object.defineProperties(wrapper, { ...properties, ...changes });
}

function promisify(original: Any): Callback {
  checkFunction("original", original);
  function promised(this: unknown, ...args: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      Reflect.apply(original, this, [
        ...args,
        (error: unknown, value: unknown) => (error ? reject(error) : resolve(value)),
      ]);
    });
  }
  const result = (original as Any)[PROMISIFIED] || like(promised, original);
  checkFunction("util.promisify.custom", result);
  return Object.defineProperty(result, PROMISIFIED, { value: result, configurable: true });
}
promisify.custom = PROMISIFIED;

function callbackify(original: Callback): Callback {
  checkFunction("original", original);
  const falsy = (reason: unknown): Error =>
    Object.assign(codedError(Error, "ERR_FALSY_VALUE_REJECTION", "Promise was rejected with falsy value"), { reason });
  function callbackified(this: unknown, ...args: Any[]): void {
    const callback = args.pop();
    checkFunction("last argument", callback);
    Reflect.apply(original, this, args).then(
      (value: unknown) => enqueueTick(callback.bind(this), [null, value]),
      (reason: unknown) => enqueueTick(callback.bind(this), [reason || falsy(reason)]),
    );
  }
  return like(callbackified, original, {
    name: { value: `${original.name}Callbackified`, configurable: true },
    length: { value: original.length + 1, configurable: true },
  });
}

function inherits(derived: Callback, base: Callback): void {
  if (derived === undefined || derived === null) throw invalidType("ctor", "of type function", derived);
  if (base === undefined || base === null) throw invalidType("superCtor", "of type function", base);
  if (base.prototype === undefined) throw invalidType("superCtor.prototype", "of type object", undefined);
  Object.defineProperty(derived, "super_", { value: base, writable: true, configurable: true });
  Object.setPrototypeOf(derived.prototype, base.prototype);
}

const warnedCodes = new Set<string>();

function deprecate(original: Callback, message: string, code?: string): Callback {
  let hasWarned = false;
  function deprecated(this: unknown, ...args: unknown[]): unknown {
    if (!hasWarned && !warnedCodes.has(code as string)) process().emitWarning(message, "DeprecationWarning", code);
    hasWarned = true;
    if (code !== undefined) warnedCodes.add(code);
    return new.target ? Reflect.construct(original, args, new.target) : Reflect.apply(original, this, args);
  }
  if (original.prototype) deprecated.prototype = original.prototype;
  return Object.setPrototypeOf(deprecated, original);
}

function debuglog(section: string, onFirstUse?: Callback): Callback {
  const name = section.toUpperCase();
  const patterns: string = process().env.NODE_DEBUG ?? "";
  const source = patterns
    .replace(/[^\w,*]/g, "\\$&")
    .replaceAll("*", ".*")
    .replaceAll(",", "|");
  const enabled = new RegExp(`^(?:${source})$`, "i").test(name);
  let announce = onFirstUse;
  function log(...args: unknown[]): void {
    const first = announce;
    announce = undefined;
    first?.(log);
    if (enabled) writeOutput("error", `${name} ${process().pid}: ${format(args)}\n`);
  }
  return Object.assign(log, { enabled });
}

function parseEnv(content: string): Record<string, string> {
  checkString("content", content);
  const line = /^[ \t]*(?:export +)?([^\s=#]+)[ \t]*=[ \t]*(?:"([^"]*)"|'([^']*)'|`([^`]*)`|([^#\n]*))/gm;
  const entries = Array.from(content.replaceAll("\r", "").matchAll(line), ([, name, double, single, back, bare]) => [
    name,
    double?.replaceAll("\\n", "\n") ?? single ?? back ?? bare.trim(),
  ]);
  return Object.fromEntries(entries.sort(([left], [right]) => (left < right ? -1 : Number(left > right))));
}

const getSystemErrorMap = (): Map<number, string[]> =>
  new Map(Object.entries(SYSTEM_ERRORS).map(([code, [number, words]]) => [-number, [code, words]]));

function systemErrorPart(number: number, index: number): string {
  checkInteger("err", number, undefined, -1);
  return getSystemErrorMap().get(number)?.[index] ?? `Unknown system error ${number}`;
}

const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;
const hasType = (type: string) => (value: unknown) => typeof value === type;

/** Node has dropped these, but older packages call them. */
const oldTests = {
  isBoolean: hasType("boolean"),
  isFunction: hasType("function"),
  isNumber: hasType("number"),
  isString: hasType("string"),
  isSymbol: hasType("symbol"),
  isUndefined: hasType("undefined"),
  isNull: (value: unknown) => value === null,
  isNullOrUndefined: (value: unknown) => value === null || value === undefined,
  isObject,
  isPrimitive: (value: unknown) => !isObject(value) && typeof value !== "function",
  isBuffer: (value: unknown) => load<Any>("node/buffer").Buffer.isBuffer(value),
  isDate: (value: unknown) => kindOf(value) === "Date",
  isRegExp: (value: unknown) => kindOf(value) === "RegExp",
  isError: (value: unknown) => kindOf(value) === "NativeError" || value instanceof Error,
};

const members = {
  ...oldTests,
  inspect,
  format: (...args: unknown[]): string => format(args),
  formatWithOptions(options: unknown, ...args: unknown[]): string {
    checkObject("inspectOptions", options);
    return format(args, options);
  },
  styleText,
  stripVTControlCharacters,
  promisify,
  callbackify,
  inherits,
  deprecate,
  debuglog,
  debug: debuglog,
  parseEnv,
  parseArgs: (config?: Options): Options => load<Any>("node/util/parse-args").parseArgs(config),
  isDeepStrictEqual: (left: unknown, right: unknown): boolean =>
    load<Any>("node/util/equality").isDeepEqual(left, right, "strict"),
  isArray: Array.isArray,
  toUSVString: (text: unknown): string => `${text}`.toWellFormed(),
  aborted: async (signal: AbortSignal): Promise<unknown> =>
    signal.aborted ? undefined : new Promise((resolve) => signal.addEventListener("abort", resolve, { once: true })),
  getSystemErrorMap,
  getSystemErrorName: (number: number): string => systemErrorPart(number, 0),
  getSystemErrorMessage: (number: number): string => systemErrorPart(number, 1),
  _extend: (target: object, source: unknown): object =>
    typeof source === "object" ? Object.assign(target, source) : target,
  TextDecoder,
  TextEncoder,
};

export default withMissing(
  "util",
  withLazy(members, { types: () => load("node/util/types") }),
  "MIMEType MIMEParams convertProcessSignalToExitCode? diff getCallSites? setTraceSigInt? transferableAbortController " +
    "transferableAbortSignal log",
);
