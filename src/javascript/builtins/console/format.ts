/** https://console.spec.whatwg.org/#formatter, as Node has it. */

import { isLibrary } from "../../../bytecode/code.ts";
import { isBigInt } from "../../../heap/bigints.ts";
import type { Value } from "../../../heap/cell.ts";
import { isString, textOf } from "../../../heap/strings.ts";
import { GuestSymbol, symbols } from "../../../heap/symbols.ts";
import { Thrown } from "../../../objects/js/errors/errors.ts";
import { executableOf, isCallable } from "../../../objects/js/kinds/executable.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { toNumber, toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { type InspectOptions, inspect } from "../../inspect/index.ts";
import { behindProxies, peek, peekText } from "../../inspect/peek.ts";
import { TextBuilder } from "../string/text-builder.ts";
import { consoleOptions } from "./inspect.ts";

const SPECIFIERS = "sdifjoOc";
const DEPTH_OF_O = 4;

const plainText = (realm: Realm, value: Value, options: InspectOptions): string =>
  isString(value) ? textOf(realm.meter, value) : inspect(realm, value, options);

/** Whether a script or a library has said how the object turns into text. */
function hasOwnConversion(realm: Realm, object: JsObject): boolean {
  return [symbols.toPrimitive, "toString"].some((key) => {
    const method = peek(realm, behindProxies(realm, object), key);
    const source = isCallable(method) ? executableOf(method).code?.source : undefined;
    return source !== undefined && (!source.builtin || isLibrary(source));
  });
}

function jsonText(realm: Realm, value: Value): string {
  try {
    return toText(realm, realm.runtime.call(realm.intrinsic("JSON.stringify"), undefined, [value]));
  } catch (error) {
    const thrown = error instanceof Thrown ? error.value : undefined;
    if (isObject(thrown) && peekText(realm, thrown, "message").includes("circular")) return "[Circular]";
    throw error;
  }
}

function numberFor(realm: Realm, specifier: string, value: Value): Value {
  if (value instanceof GuestSymbol) return Number.NaN;
  if (isBigInt(value) && specifier !== "f") return value;
  if (specifier === "d") return toNumber(realm, value);
  const text = toText(realm, value);
  realm.meter.chargeText(text.length);
  // biome-ignore lint/correctness/useParseIntRadix: %i reads hexadecimal too
  return specifier === "i" ? Number.parseInt(text) : Number.parseFloat(text);
}

function specified(realm: Realm, specifier: string, value: Value, options: InspectOptions): string {
  const plain = { ...options, colors: false };
  switch (specifier) {
    case "s":
      if (!isObject(value)) return plainText(realm, value, plain);
      return isCallable(value) || hasOwnConversion(realm, value)
        ? toText(realm, value)
        : inspect(realm, value, { ...plain, depth: 0, compact: 3 });
    case "j":
      return jsonText(realm, value);
    case "o":
      return inspect(realm, value, { ...options, depth: DEPTH_OF_O, showHidden: true, showProxy: true });
    case "O":
      return inspect(realm, value, options);
    case "c":
      return "";
    default:
      return inspect(realm, numberFor(realm, specifier, value), plain);
  }
}

/** Adds the first argument with its specifiers filled in, and gives the number of arguments used. */
function addTemplate(
  realm: Realm,
  output: TextBuilder,
  template: string,
  args: Value[],
  options: InspectOptions,
): number {
  let used = 1;
  let start = 0;
  realm.meter.chargeText(template.length);
  for (let at = template.indexOf("%"); at >= 0 && at + 1 < template.length; at = template.indexOf("%", at + 2)) {
    const specifier = template[at + 1];
    realm.meter.charge(2);
    if (specifier !== "%" && (used === args.length || !SPECIFIERS.includes(specifier))) continue;
    output.add(realm, template.slice(start, at));
    output.add(realm, specifier === "%" ? "%" : specified(realm, specifier, args[used++], options));
    start = at + 2;
  }
  output.add(realm, template.slice(start));
  return used;
}

/** The line that `console.log` prints for its arguments. */
export function formatArguments(realm: Realm, args: Value[], options = consoleOptions(realm)): string {
  const [first] = args;
  if (args.length <= 1) return args.length === 0 ? "" : plainText(realm, first, options);
  const output = new TextBuilder();
  const used = isString(first) ? addTemplate(realm, output, textOf(realm.meter, first), args, options) : 0;
  for (let i = used; i < args.length; i++) {
    if (i > 0) output.add(realm, " ");
    output.add(realm, plainText(realm, args[i], options));
  }
  return textOf(realm.meter, output.finish(realm));
}
