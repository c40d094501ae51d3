import { Bytes, type Value } from "../../heap/cell.ts";
import { lengthOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { type GuestString, SHORT_STRING, textOf } from "../../heap/strings.ts";
import { itemsOf } from "../../objects/apfl/list.ts";
import { displayText, repr } from "../../objects/apfl/repr.ts";
import { joinTwo } from "../../objects/apfl/text.ts";
import { TextBuilder } from "../../objects/apfl/text-builder.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { readNumber } from "../syntax/number.ts";
import { asList, asText } from "./checks.ts";
import type { FixedBuiltins, VariadicBuiltins } from "./natives.ts";

const LINE_STEPS = 20;

function apflJoin({ meter }: Realm, left: Value, right: Value): GuestString {
  if (typeof left === "string" && typeof right === "string" && lengthOf(left) + lengthOf(right) <= SHORT_STRING) {
    meter.allocate(2 * Bytes.Text + lengthOf(right));
    return left + right;
  }
  return joinTwo(meter, displayText(meter, left), displayText(meter, right));
}
defineOperations({ apflJoin });

/** Undefined unless all are strings, and the result is a short one. */
function joinShort(meter: Meter, separator: string, values: readonly Value[]): string | undefined {
  let length = lengthOf(separator) * values.length;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== "string") return undefined;
    length += lengthOf(value);
    if (length + i > SHORT_STRING) return undefined;
  }
  meter.charge(values.length);
  meter.allocate(Bytes.Text + length);
  return values.join(separator);
}

export function joinAll({ meter }: Realm, separator: string, values: readonly Value[]): GuestString {
  const short = joinShort(meter, separator, values);
  if (short !== undefined) return short;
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
