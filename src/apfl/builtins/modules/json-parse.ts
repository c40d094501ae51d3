/** JSON text to apfl values: https://www.rfc-editor.org/rfc/rfc8259. The parser keeps its own stack, and can stop between values. */

import { Bytes, blank, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type GuestString, makeSlice, textOf } from "../../../heap/strings.ts";
import type { Dict } from "../../../objects/apfl/dict.ts";
import { makeDict, makeRecord } from "../../../objects/apfl/dict-edits.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { makeList } from "../../../objects/apfl/list.ts";
import type { Thrown } from "../../../objects/js/errors/errors.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";

const OPEN_BYTES = 2 * (Bytes.Word + Bytes.Array);
const CHARACTERS_PER_STEP = 8;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const WORDS: Record<string, [string, Value]> = { t: ["true", true], f: ["false", false], n: ["null", null] };

export class JsonParser implements Task {
  mark = 0;
  private at = 0;
  private paidTo = 0;
  /** For each array or object that has yet to be closed, its values, and its keys or else undefined. */
  private values: Value[][] = [];
  private keys: (Value[] | undefined)[] = [];
  /** What has been read but not yet added, if anything. */
  private value: Value = undefined;
  /** By depth, the keys of the latest record. The next one is likely to have the same, and can share them. */
  private lastKeys: (Value[] | undefined)[] = [];

  // Set by `resume`.
  private meter: Meter = blank;
  private text = "";

  constructor(private source: GuestString) {}

  resume(realm: Realm): Value {
    const { meter } = realm;
    const { values, keys } = this;
    this.meter = meter;
    this.text = textOf(meter, this.source);
    do {
      const read = Math.floor((this.at - this.paidTo) / CHARACTERS_PER_STEP);
      this.paidTo += read * CHARACTERS_PER_STEP;
      meter.charge(3 + read);
      if (this.value === undefined) {
        this.value = this.member();
        continue;
      }
      const sign = this.sign();
      if (values.length === 0) {
        if (sign === undefined) return this.value;
        throw this.error("the end of the text");
      }
      meter.allocate(Bytes.Word);
      values[values.length - 1].push(this.value);
      const closer = keys.at(-1) === undefined ? "]" : "}";
      if (sign !== "," && sign !== closer) throw this.error(`\`,\` or \`${closer}\``);
      this.at++;
      this.value = sign === "," ? undefined : this.close();
    } while (!meter.shouldYield());
    return realm.runtime.suspend(realm, this);
  }

  /** The next character that is not white space. */
  private sign(): string | undefined {
    for (; ; this.at++) {
      const sign = this.text[this.at];
      if (sign !== " " && sign !== "\n" && sign !== "\r" && sign !== "\t") return sign;
    }
  }

  private member(): Value {
    const keys = this.keys.at(-1);
    if (keys !== undefined) {
      if (this.sign() !== '"') throw this.error("a key in double quotes");
      keys.push(this.string());
      if (this.sign() !== ":") throw this.error("`:`");
      this.at++;
    }
    return this.valueOrOpening();
  }

  /** Undefined if an array or object has been opened, and its first member comes next. */
  private valueOrOpening(): Value {
    const { text } = this;
    const sign = this.sign();
    if (sign === '"') return this.string();
    if (sign === "[" || sign === "{") {
      this.at++;
      this.meter.allocate(OPEN_BYTES);
      this.values.push([]);
      this.keys.push(sign === "[" ? undefined : []);
      if (this.sign() !== (sign === "[" ? "]" : "}")) return undefined;
      this.at++;
      return this.close();
    }
    const word = WORDS[sign ?? ""];
    if (word !== undefined && text.startsWith(word[0], this.at)) {
      this.at += word[0].length;
      return word[1];
    }
    const start = this.at;
    if (!this.accept(NUMBER)) throw this.error("a value");
    return Number(text.slice(start, this.at));
  }

  private accept(token: RegExp): boolean {
    token.lastIndex = this.at;
    if (!token.test(this.text)) return false;
    this.at = token.lastIndex;
    return true;
  }

  private string(): Value {
    const { text } = this;
    const start = this.at++;
    let hasEscapes = false;
    while (text[this.at] !== '"') {
      if (text[this.at] === "\\") {
        if (!this.accept(ESCAPE)) throw this.error("an escape that JSON has");
        this.meter.charge(1);
        hasEscapes = true;
      } else if (text.charCodeAt(this.at) >= 0x20) this.at++;
      else throw this.error('`"`');
    }
    this.at++;
    return makeSlice(
      this.meter,
      hasEscapes ? JSON.parse(text.slice(start, this.at)) : text.slice(start + 1, this.at - 1),
    );
  }

  private close(): Value {
    const keys = this.keys.pop();
    const values = this.values.pop() as Value[];
    return keys === undefined ? makeList(this.meter, values.slice()) : this.dict(keys, values);
  }

  private dict(keys: Value[], values: Value[]): Dict {
    const last = this.lastKeys[this.values.length];
    if (last?.length === keys.length && last.every((key, i) => key === keys[i])) {
      return makeRecord(this.meter, last, values.slice());
    }
    const dict = makeDict(this.meter, keys, values);
    if (dict.keys.length > 0) this.lastKeys[this.values.length] = dict.keys;
    return dict;
  }

  private error(expected: string): Thrown {
    const { text, at } = this;
    const found = at < text.length ? JSON.stringify(String.fromCodePoint(text.codePointAt(at) as number)) : "the end";
    return apflError(this.meter, "value-error", `bad JSON at offset ${at}: expected ${expected}, but found ${found}`);
  }

  bytes(): number {
    const lists = [...this.values, ...this.keys];
    return lists.reduce((sum, list) => sum + Bytes.Array + (list?.length ?? 0) * Bytes.Word, Bytes.Cell);
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.source, this.value]);
    for (const list of [...this.values, ...this.keys, ...this.lastKeys]) if (list !== undefined) tracer.values(list);
  }
}
registerCell(
  "ApflJsonParser",
  JsonParser,
  () => new JsonParser(""),
  () => ({
    source: field.value,
    at: field.number,
    paidTo: field.number,
    values: field.list(field.values),
    keys: field.list(field.optional(field.values)),
    value: field.value,
    lastKeys: field.list(field.optional(field.values)),
  }),
);
