import { Bytes, blank, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { isString, textOf } from "../../../heap/strings.ts";
import { Dict, keysOf, valuesOf } from "../../../objects/apfl/dict.ts";
import { itemsOf, List } from "../../../objects/apfl/list.ts";
import { TextBuilder } from "../../../objects/apfl/text-builder.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { splitsPair } from "../../../regex/match/reading.ts";
import { asString, unusable, wrongType } from "../checks.ts";
import { takes } from "../natives.ts";
import { JsonParser } from "./json-parse.ts";
import { defineModule } from "./standard.ts";

const STRINGIFY = "json.stringify";
const WIDEST_INDENT = 10;
/** A long string is quoted in pieces of this length, each under the meter. */
const PIECE = 4096;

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

/** It can stop between values. */
class JsonWriter implements Task {
  mark = 0;
  /** For each list or dict that has yet to be closed: its values, its keys or else undefined, and how many are written. */
  private values: (readonly Value[])[] = [];
  private keys: (readonly Value[] | undefined)[] = [];
  private written: number[] = [];

  constructor(
    private json: TextBuilder,
    private indent: string,
  ) {}

  begin(realm: Realm, value: Value): void {
    const { meter } = realm;
    const { json } = this;
    meter.charge(2);
    if (isString(value)) addQuoted(json, textOf(meter, value));
    else if (value === null || typeof value === "boolean" || Number.isFinite(value)) json.add(`${value}`);
    else if (value instanceof List) this.open("[", undefined, itemsOf(meter, value));
    else if (value instanceof Dict) this.open("{", keysOf(meter, value), valuesOf(meter, value));
    else throw unusable(realm, STRINGIFY, "a value that JSON can hold", value);
  }

  resume(realm: Realm): Value {
    this.json.meter = realm.meter;
    while (this.values.length > 0) {
      this.writeNext(realm);
      if (realm.meter.shouldYield()) return realm.runtime.suspend(realm, this);
    }
    return this.json.finish();
  }

  private open(sign: string, keys: readonly Value[] | undefined, values: readonly Value[]): void {
    this.json.add(sign);
    this.keys.push(keys);
    this.values.push(values);
    this.written.push(0);
  }

  private writeNext(realm: Realm): void {
    const { json } = this;
    const depth = this.values.length - 1;
    const keys = this.keys[depth];
    const values = this.values[depth];
    const index = this.written[depth]++;
    if (index >= values.length) {
      this.keys.pop();
      this.values.pop();
      this.written.pop();
      if (index > 0) this.breakLine();
      json.add(keys === undefined ? "]" : "}");
      return;
    }
    if (index > 0) json.add(",");
    this.breakLine();
    if (keys !== undefined) {
      const key = keys[index];
      if (!isString(key)) throw unusable(realm, STRINGIFY, "each key to be a string", key);
      addQuoted(json, textOf(realm.meter, key));
      json.add(this.indent === "" ? ":" : ": ");
    }
    this.begin(realm, values[index]);
  }

  private breakLine(): void {
    if (this.indent !== "") this.json.add(`\n${this.indent.repeat(this.values.length)}`);
  }

  bytes(): number {
    const lists = [...this.values, ...this.keys];
    return lists.reduce((sum, list) => sum + Bytes.Array + (list?.length ?? 0) * Bytes.Word, Bytes.Cell);
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.json);
    for (const list of [...this.values, ...this.keys]) if (list !== undefined) tracer.values(list as Value[]);
  }
}
registerCell(
  "ApflJsonWriter",
  JsonWriter,
  () => new JsonWriter(blank, ""),
  () => ({
    json: field.cell(TextBuilder),
    indent: field.text,
    values: field.list(field.values),
    keys: field.list(field.optional(field.values)),
    written: field.list(field.number),
  }),
);

defineModule("json", () => ({
  parse: takes("json.parse", 1, 1, (realm, text) => new JsonParser(asString(realm, "json.parse", text)).resume(realm)),
  stringify: takes(STRINGIFY, 1, 2, (realm, value, indent = "") => {
    const writer = new JsonWriter(new TextBuilder(realm.meter), indentOf(realm, indent));
    writer.begin(realm, value);
    return writer.resume(realm);
  }),
}));
