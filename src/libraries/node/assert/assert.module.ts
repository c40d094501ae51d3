/** https://nodejs.org/api/assert.html */

import { inspect, kindOf, sourceAtError } from "../engine.services.ts";
import {
  checkFunction,
  checkObject,
  codedError,
  invalidType,
  invalidValue,
  received,
  showCode,
  withMissing,
} from "../errors.module.ts";
import type { Any, Callback, Options } from "../types.ts";
import { isDeepEqual } from "../util/equality.module.ts";
import { callAtStartOf, comparisonMessage } from "./messages.ts";

type Message = string | Error | undefined;
/** What a function threw or rejected with, if it did. */
type Outcome = { error: Any } | undefined;

const isRegExp = (value: unknown): value is RegExp => kindOf(value) === "RegExp";

class AssertionError extends Error {
  declare generatedMessage: boolean;

  constructor(options: Options) {
    checkObject("options", options);
    const { message, actual, expected, operator } = options;
    super(
      comparisonMessage(
        actual,
        expected,
        operator,
        message === undefined || message === null ? undefined : String(message),
      ),
    );
    Object.defineProperty(this, "name", { value: "AssertionError", writable: true, configurable: true });
    Object.assign(showCode(this, "ERR_ASSERTION"), {
      generatedMessage: !message,
      code: "ERR_ASSERTION",
      actual,
      expected,
      operator,
    });
  }

  /** The message shows the values already. */
  [Symbol.for("nodejs.util.inspect.custom")](_depth: number, options: Options): string {
    return inspect(this, { ...options, customInspect: false, depth: 0 });
  }
}

/** `usual` is the message if the script gave none, and is itself by default a comparison of the two values. */
function failWith(actual: unknown, expected: unknown, operator: string, message: Message, usual?: string): never {
  if (message instanceof Error) throw message;
  const error = new AssertionError({ actual, expected, operator, message: message ?? usual });
  error.generatedMessage = !message;
  throw error;
}

function ok(...args: [unknown?, Message?]): void {
  const [value, message] = args;
  if (value) return;
  if (args.length === 0) failWith(value, true, "==", undefined, "No value argument passed to `assert.ok()`");
  const call = callAtStartOf(sourceAtError(new Error()) ?? "");
  failWith(
    value,
    true,
    "==",
    message,
    call && `The expression evaluated to a falsy value:\n\n  ${call.replaceAll("\n", "\n  ")}\n`,
  );
}

const comparison =
  (operator: string, holds: (actual: Any, expected: Any) => boolean) =>
  (...args: [unknown, unknown, Message?]): void => {
    if (args.length < 2)
      throw codedError(TypeError, "ERR_MISSING_ARGS", 'The "actual" and "expected" arguments must be specified');
    if (!holds(args[0], args[1])) failWith(args[0], args[1], operator, args[2]);
  };

const isLooselyEqual = (actual: unknown, expected: unknown): boolean =>
  // biome-ignore lint/suspicious/noDoubleEquals: that is what loose means
  actual == expected || Object.is(actual, expected);

const matching =
  (operator: string, isWanted: boolean) =>
  (text: unknown, pattern: unknown, message?: Message): void => {
    if (!isRegExp(pattern)) throw invalidType("regexp", "an instance of RegExp", pattern);
    if (typeof text === "string" && (pattern.exec(text) !== null) === isWanted) return;
    const usual =
      typeof text === "string"
        ? `The input ${isWanted ? "did not match" : "was expected to not match"} the regular expression ${inspect(pattern)}. Input:\n\n${inspect(text)}\n`
        : `The "string" argument must be of type string. Received type ${typeof text} (${inspect(text)})`;
    failWith(text, pattern, operator, message, usual);
  };

class Comparison {}

/** Why an error is not as the properties of `expected` say, if it is not. */
function propertyMismatch(error: Any, expected: Any): string | undefined {
  if (typeof error !== "object" || error === null) return comparisonMessage(error, expected, "deepStrictEqual");
  const keys = Object.keys(expected).concat(expected instanceof Error ? ["name", "message"] : []);
  if (keys.length === 0) throw invalidValue("error", expected, "may not be an empty object");
  const isMatch = (key: string): boolean =>
    typeof error[key] === "string" && isRegExp(expected[key]) && expected[key].test(error[key]);
  if (keys.every((key) => isMatch(key) || (key in error && isDeepEqual(error[key], expected[key], "strict"))))
    return undefined;
  const [ours, theirs]: Options[] = [new Comparison(), new Comparison()];
  for (const key of keys) {
    if (key in error) ours[key] = error[key];
    theirs[key] = isMatch(key) ? error[key] : expected[key];
  }
  return comparisonMessage(ours, theirs, "deepStrictEqual");
}

/** Why an error is not the expected one, if it is not. */
function mismatch(error: Any, expected: Any): string | undefined {
  if (isRegExp(expected)) {
    if (expected.exec(String(error)) !== null) return undefined;
    return `The input did not match the regular expression ${inspect(expected)}. Input:\n\n${inspect(String(error))}\n`;
  }
  if (typeof expected !== "function") return propertyMismatch(error, expected);
  if (expected.prototype !== undefined && error instanceof expected) return undefined;
  if (expected === Error || expected.prototype instanceof Error) {
    const start = `The error is expected to be an instance of "${expected.name}". Received`;
    if (!(error instanceof Error)) return `${start} "${inspect(error, { depth: -1 })}"`;
    return `${start} "${error.constructor.name}"${error.message ? `\n\nError message:\n\n${error.message}` : ""}`;
  }
  const verdict = expected.call({}, error);
  if (verdict === true) return undefined;
  const name = expected.name ? `"${expected.name}" ` : "";
  const caught = error instanceof Error ? `\n\nCaught error:\n\n${error}` : "";
  return `The ${name}validation function is expected to return "true". Received ${inspect(verdict)}${caught}`;
}

function expectFailure(operator: string, noun: string, outcome: Outcome, expected: Any, message: Message): void {
  if (typeof expected === "string") {
    if (outcome !== undefined && (outcome.error?.message ?? outcome.error) === expected) {
      const subject = `The error ${typeof outcome.error === "object" ? "message " : ""}"${expected}"`;
      const text = `The "error/message" argument is ambiguous. ${subject} is identical to the message.`;
      throw codedError(TypeError, "ERR_AMBIGUOUS_ARGUMENT", text);
    }
    expectFailure(operator, noun, outcome, undefined, expected);
  } else if (expected !== undefined && expected !== null && Object(expected) !== expected) {
    throw invalidType("error", "of type function or an instance of Error, RegExp, or Object", expected);
  } else if (outcome === undefined) {
    const name = expected?.name ? ` (${expected.name})` : "";
    failWith(undefined, expected, operator, `Missing expected ${noun}${name}${message ? `: ${message}` : "."}`);
  } else {
    const reason = expected ? mismatch(outcome.error, expected) : undefined;
    if (reason !== undefined) failWith(outcome.error, expected, operator, message, reason);
  }
}

function expectSuccess(operator: string, noun: string, outcome: Outcome, unwanted: Any, given: Message): void {
  if (outcome === undefined) return;
  const { error } = outcome;
  const [kind, message] = typeof unwanted === "string" ? [undefined, unwanted] : [unwanted, given];
  if (kind && mismatch(error, kind) !== undefined) throw error;
  failWith(
    error,
    kind,
    operator,
    `Got unwanted ${noun}${message ? `: ${message}` : "."}\nActual message: "${error?.message}"`,
  );
}

function outcomeOf(work: unknown): Outcome {
  checkFunction("fn", work);
  try {
    work();
  } catch (error) {
    return { error };
  }
}

async function eventualOutcomeOf(work: Any): Promise<Outcome> {
  const promise = typeof work === "function" ? work() : work;
  if (typeof promise?.then !== "function") {
    if (promise === work) throw invalidType("promiseFn", "of type function or an instance of Promise", work);
    const text = `Expected instance of Promise to be returned from the "promiseFn" function but got ${received(promise)}.`;
    throw codedError(TypeError, "ERR_INVALID_RETURN_VALUE", text);
  }
  try {
    await promise;
  } catch (error) {
    return { error };
  }
}

const members = {
  AssertionError,
  ok,
  fail: (message?: Message): never => failWith(undefined, undefined, "fail", message, "Failed"),
  equal: comparison("==", isLooselyEqual),
  notEqual: comparison("!=", (actual, expected) => !isLooselyEqual(actual, expected)),
  strictEqual: comparison("strictEqual", Object.is),
  notStrictEqual: comparison("notStrictEqual", (actual, expected) => !Object.is(actual, expected)),
  deepEqual: comparison("deepEqual", (actual, expected) => isDeepEqual(actual, expected, "loose")),
  notDeepEqual: comparison("notDeepEqual", (actual, expected) => !isDeepEqual(actual, expected, "loose")),
  deepStrictEqual: comparison("deepStrictEqual", (actual, expected) => isDeepEqual(actual, expected, "strict")),
  notDeepStrictEqual: comparison("notDeepStrictEqual", (actual, expected) => !isDeepEqual(actual, expected, "strict")),
  partialDeepStrictEqual: comparison("partialDeepStrictEqual", (actual, expected) =>
    isDeepEqual(actual, expected, "partial"),
  ),
  match: matching("match", true),
  doesNotMatch: matching("doesNotMatch", false),
  throws: (work: Callback, expected?: unknown, message?: Message): void =>
    expectFailure("throws", "exception", outcomeOf(work), expected, message),
  doesNotThrow: (work: Callback, unwanted?: unknown, message?: Message): void =>
    expectSuccess("doesNotThrow", "exception", outcomeOf(work), unwanted, message),
  rejects: async (work: unknown, expected?: unknown, message?: Message): Promise<void> =>
    expectFailure("rejects", "rejection", await eventualOutcomeOf(work), expected, message),
  doesNotReject: async (work: unknown, unwanted?: unknown, message?: Message): Promise<void> =>
    expectSuccess("doesNotReject", "rejection", await eventualOutcomeOf(work), unwanted, message),
  ifError(value: Any): void {
    if (value === undefined || value === null) return;
    const shown = typeof value.message === "string" ? value.message || value.constructor.name : inspect(value);
    failWith(value, null, "ifError", `ifError got unwanted exception: ${shown}`);
  },
};

withMissing("assert", members, "Assert CallTracker");

const strict = Object.assign((...args: [unknown?, Message?]): void => ok(...args), members, {
  equal: members.strictEqual,
  notEqual: members.notStrictEqual,
  deepEqual: members.deepStrictEqual,
  notDeepEqual: members.notDeepStrictEqual,
});

export default Object.assign(ok, members, { strict: Object.assign(strict, { strict }) });
