import type { Value } from "../../../heap/cell.ts";
import { type GuestString, isString, textOf } from "../../../heap/strings.ts";
import { Dict, keysOf, valuesOf } from "../../../objects/apfl/dict.ts";
import { itemsOf, List } from "../../../objects/apfl/list.ts";
import { TextBuilder } from "../../../objects/apfl/text-builder.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { splitsPair } from "../../../regex/match/reading.ts";
import { asText, unusable, wrongType } from "../checks.ts";
import { takes } from "../natives.ts";
import { parseJson } from "./json-parse.ts";
import { defineModule } from "./standard.ts";

const STRINGIFY = "json.stringify";
const WIDEST_INDENT = 10;
/** A long string is quoted in pieces of this length, each under the meter. */
const PIECE = 4096;

/** A list or dict that has been written up to `index`. */
interface Open {
  /** Undefined for a list. */
  readonly keys: readonly Value[] | undefined;
  readonly values: readonly Value[];
  index: number;
}

function indentOf(realm: Realm, indent: Value): string {
  if (typeof indent === "number") return " ".repeat(Math.max(Math.min(indent, WIDEST_INDENT), 0));
  if (isString(indent)) return textOf(realm.meter, indent).slice(0, WIDEST_INDENT);
  throw wrongType(realm, STRINGIFY, "a number or a string to indent by", indent);
}

function addQuoted(json: TextBuilder, text: string): void {
  if (text.length <= PIECE) {
    json.add(JSON.stringify(text));
    return;
  }
  json.add('"');
  for (let at = 0, end = 0; at < text.length; at = end) {
    end = splitsPair(text, at + PIECE) ? at + PIECE + 1 : at + PIECE;
    json.add(JSON.stringify(text.slice(at, end)).slice(1, -1));
  }
  json.add('"');
}

function stringify(realm: Realm, root: Value, indent: string): GuestString {
  const { meter } = realm;
  const json = new TextBuilder(meter);
  const open: Open[] = [];
  const begin = (value: Value): void => {
    meter.charge(2);
    if (isString(value)) addQuoted(json, textOf(meter, value));
    else if (value === null || typeof value === "boolean" || Number.isFinite(value)) json.add(`${value}`);
    else if (value instanceof List) {
      json.add("[");
      open.push({ keys: undefined, values: itemsOf(meter, value), index: 0 });
    } else if (value instanceof Dict) {
      json.add("{");
      open.push({ keys: keysOf(meter, value), values: valuesOf(meter, value), index: 0 });
    } else throw unusable(realm, STRINGIFY, "a value that JSON can hold", value);
  };
  const breakLine = (): void => {
    if (indent !== "") json.add(`\n${indent.repeat(open.length)}`);
  };

  begin(root);
  while (open.length > 0) {
    const { keys, values } = open[open.length - 1];
    const index = open[open.length - 1].index++;
    if (index === values.length) {
      open.pop();
      if (index > 0) breakLine();
      json.add(keys === undefined ? "]" : "}");
      continue;
    }
    if (index > 0) json.add(",");
    breakLine();
    if (keys !== undefined) {
      const key = keys[index];
      if (!isString(key)) throw unusable(realm, STRINGIFY, "each key to be a string", key);
      addQuoted(json, textOf(meter, key));
      json.add(indent === "" ? ":" : ": ");
    }
    begin(values[index]);
  }
  return json.finish();
}

defineModule("json", () => ({
  parse: takes("json.parse", 1, 1, (realm, text) => parseJson(realm.meter, asText(realm, "json.parse", text))),
  stringify: takes(STRINGIFY, 1, 2, (realm, value, indent = "") => stringify(realm, value, indentOf(realm, indent))),
}));
