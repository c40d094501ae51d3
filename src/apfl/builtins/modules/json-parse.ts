/** JSON text to apfl values: https://www.rfc-editor.org/rfc/rfc8259. The parser keeps its own stack. */

import { Bytes, type Value } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { makeSlice } from "../../../heap/strings.ts";
import type { Dict } from "../../../objects/apfl/dict.ts";
import { makeDict, makeRecord } from "../../../objects/apfl/dict-edits.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { makeList } from "../../../objects/apfl/list.ts";
import type { Thrown } from "../../../objects/js/errors/errors.ts";

/** An array or object that has yet to be closed. */
interface Open {
  /** Undefined for an array. */
  readonly keys: Value[] | undefined;
  readonly values: Value[];
}

const OPEN_BYTES = Bytes.Cell + 2 * Bytes.Array;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const WORDS: Record<string, [string, Value]> = { t: ["true", true], f: ["false", false], n: ["null", null] };

export function parseJson(meter: Meter, text: string): Value {
  meter.charge(text.length / 8);
  return new JsonParser(meter, text).document();
}

class JsonParser {
  private at = 0;
  private readonly open: Open[] = [];
  /** By depth, the keys of the latest record. The next one is likely to have the same, and can share them. */
  private readonly lastKeys: Value[][] = [];

  constructor(
    private readonly meter: Meter,
    private readonly text: string,
  ) {}

  document(): Value {
    const { meter, open } = this;
    for (let value = this.valueOrOpening(); ; ) {
      meter.charge(3);
      if (value === undefined) {
        value = this.member();
        continue;
      }
      const parent = open.at(-1);
      const sign = this.sign();
      if (parent === undefined) {
        if (sign === undefined) return value;
        throw this.error("the end of the text");
      }
      meter.allocate(Bytes.Word);
      parent.values.push(value);
      const closer = parent.keys === undefined ? "]" : "}";
      if (sign !== "," && sign !== closer) throw this.error(`\`,\` or \`${closer}\``);
      this.at++;
      value = sign === "," ? undefined : this.close();
    }
  }

  /** The next character that is not white space. */
  private sign(): string | undefined {
    for (; ; this.at++) {
      const sign = this.text[this.at];
      if (sign !== " " && sign !== "\n" && sign !== "\r" && sign !== "\t") return sign;
    }
  }

  private member(): Value {
    const { keys } = this.open[this.open.length - 1];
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
      this.open.push({ keys: sign === "[" ? undefined : [], values: [] });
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
    const { keys, values } = this.open.pop() as Open;
    return keys === undefined ? makeList(this.meter, values.slice()) : this.dict(keys, values);
  }

  private dict(keys: Value[], values: Value[]): Dict {
    const last = this.lastKeys[this.open.length];
    if (last?.length === keys.length && last.every((key, i) => key === keys[i])) {
      return makeRecord(this.meter, last, values.slice());
    }
    const dict = makeDict(this.meter, keys, values);
    if (dict.keys.length > 0) this.lastKeys[this.open.length] = dict.keys;
    return dict;
  }

  private error(expected: string): Thrown {
    const { text, at } = this;
    const found = at < text.length ? JSON.stringify(String.fromCodePoint(text.codePointAt(at) as number)) : "the end";
    return apflError(this.meter, "value-error", `bad JSON at offset ${at}: expected ${expected}, but found ${found}`);
  }
}
