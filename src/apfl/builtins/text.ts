import { Bytes, type Value } from "../../heap/cell.ts";
import { lengthOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { type GuestString, SHORT_STRING, textOf, wrapText } from "../../heap/strings.ts";
import { itemsOf } from "../../objects/apfl/list.ts";
import { displayText, repr } from "../../objects/apfl/repr.ts";
import { joinTwo, reserveString } from "../../objects/apfl/text.ts";
import { TextBuilder } from "../../objects/apfl/text-builder.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { readNumber } from "../syntax/number.ts";
import { asList, asText } from "./checks.ts";
import type { FixedBuiltins, VariadicBuiltins } from "./natives.ts";

const LINE_STEPS = 20;
/** No time limit can stop the host in its join. */
const MOST_JOINED_AT_ONCE = 2 ** 16;

function apflJoin({ meter }: Realm, left: Value, right: Value): GuestString {
  if (typeof left === "string" && typeof right === "string" && lengthOf(left) + lengthOf(right) <= SHORT_STRING) {
    meter.allocate(2 * Bytes.Text + lengthOf(right));
    return left + right;
  }
  return joinTwo(meter, displayText(meter, left), displayText(meter, right));
}
defineOperations({ apflJoin });

/** The host's own join is quicker than a TextBuilder. Undefined unless all are short strings, and not too many. */
function joinAtOnce(meter: Meter, separator: string, values: readonly Value[]): GuestString | undefined {
  if (values.length > MOST_JOINED_AT_ONCE) return undefined;
  let length = lengthOf(separator) * Math.max(values.length - 1, 0);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== "string") return undefined;
    length += lengthOf(value);
  }
  meter.charge(values.length);
  reserveString(meter, length);
  return wrapText(values.join(separator));
}

export function joinAll({ meter }: Realm, separator: string, values: readonly Value[]): GuestString {
  const joined = joinAtOnce(meter, separator, values);
  if (joined !== undefined) return joined;
  const text = new TextBuilder(meter);
  for (let i = 0; i < values.length; i++) {
    if (i > 0 && separator !== "") text.add(separator);
    text.add(textOf(meter, displayText(meter, values[i])));
  }
  return text.finish();
}

function printLine({ meter, runtime }: Realm, line: GuestString): void {
  meter.charge(LINE_STEPS + line.length / 4);
  const text = textOf(meter, line);
  runtime.host.console?.("log", text);
  runtime.host.debugger?.log("log", [line], "apfl");
}

export const texts = {
  join: (realm, separator, list) =>
    joinAll(realm, asText(realm, "join", separator), itemsOf(realm.meter, asList(realm, "join", list))),
  repr: (realm, value) => repr(realm.meter, value),
  tostring: (realm, value) => displayText(realm.meter, value),
  tonumber(realm, value) {
    const text = asText(realm, "tonumber", value);
    realm.meter.charge(2 + text.length / 4);
    return readNumber(text.trim()) ?? null;
  },
  dump(realm, value) {
    printLine(realm, repr(realm.meter, value));
    return value;
  },
} satisfies FixedBuiltins;

export const variadicTexts = {
  "&": (realm, args) => args.reduce((text, value) => apflJoin(realm, text, value), ""),
  print(realm, args) {
    printLine(realm, joinAll(realm, " ", args));
    return null;
  },
} satisfies VariadicBuiltins;
