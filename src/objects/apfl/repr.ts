/** Values as text. The walk keeps its own stack, so that any depth can be written. */

import type { Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { type GuestString, isString, makeString, textOf } from "../../heap/strings.ts";
import { GuestSymbol } from "../../heap/symbols.ts";
import { executableOf, isCallable } from "../js/kinds/executable.ts";
import { ordinaryGetOwnProperty } from "../js/kinds/ordinary.ts";
import type { JsObject } from "../js/model/object.ts";
import { Dict, keysOf, sizeOf, valuesOf } from "./dict.ts";
import { itemAt, List } from "./list.ts";
import { PairCell } from "./pair.ts";
import { TextBuilder } from "./text-builder.ts";

/** A value in an error message is cut short after so many characters. */
const LONGEST_IN_MESSAGE = 60;
/** A long string is escaped in pieces of this length, each under the meter. */
const PIECE = 1024;
const ESCAPED = /[\\"\p{Cc}]/gu;
const ESCAPES: Record<string, string> = { "\n": "n", "\r": "r", "\t": "t", "\0": "0", "\\": "\\", '"': '"' };

const escapeCharacter = (character: string): string =>
  `\\${ESCAPES[character] ?? `x${character.charCodeAt(0).toString(16).padStart(2, "0")}`}`;

export function numberText(value: number): string {
  if (Number.isFinite(value)) return `${value}`;
  return value > 0 ? "inf" : value < 0 ? "-inf" : "nan";
}

/** Empty if it has none. */
function functionName(callee: JsObject): string {
  const { realm } = executableOf(callee);
  const name = ordinaryGetOwnProperty(realm, callee, "name")?.value;
  return isString(name) ? textOf(realm.meter, name) : "";
}

export function repr(meter: Meter, value: Value): GuestString {
  const text = new TextBuilder(meter);
  new Writer(meter, text, Infinity).write(value);
  return text.finish();
}

/** `tostring` */
export function displayText(meter: Meter, value: Value): GuestString {
  if (isString(value)) return value;
  return typeof value === "number" ? makeString(meter, numberText(value)) : repr(meter, value);
}

/** The start of `repr value`, for an error message. */
export function briefly(meter: Meter, value: Value, longest = LONGEST_IN_MESSAGE): string {
  const builder = new TextBuilder(meter);
  new Writer(meter, builder, longest).write(value);
  const text = textOf(meter, builder.finish());
  return text.length > longest ? `${text.slice(0, longest).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** Text to write once the values above it on the stack are done. */
class Mark {
  constructor(readonly text: string) {}
}

/** A list or dict that has been written up to `index`. */
class Progress {
  index = 0;

  constructor(
    readonly list: List | undefined,
    readonly keys: readonly Value[],
    readonly values: readonly Value[],
  ) {}
}

const CLOSE_GROUP = new Mark(")");
const PAIR_SIGN = new Mark(" :: ");
const ARROW = new Mark(" -> ");

class Writer {
  private readonly pending: (Value | Mark | Progress)[] = [];

  constructor(
    private readonly meter: Meter,
    private readonly text: TextBuilder,
    private readonly longest: number,
  ) {}

  write(root: Value): void {
    const { pending, text } = this;
    pending.push(root);
    while (pending.length > 0 && text.length <= this.longest) {
      const next = pending.pop();
      if (next instanceof Mark) text.add(next.text);
      else if (next instanceof Progress) this.proceed(next);
      else this.value(next);
    }
  }

  private proceed(progress: Progress): void {
    const { list, keys, values } = progress;
    const index = progress.index++;
    if (index === (list ?? keys).length) {
      this.text.add("]");
      return;
    }
    if (index > 0) this.text.add(list === undefined ? ", " : " ");
    if (list === undefined) this.pending.push(progress, values[index], ARROW, keys[index]);
    else this.pending.push(progress, itemAt(list, index));
  }

  private value(value: Value): void {
    const { meter, pending, text } = this;
    if (typeof value === "number") text.add(numberText(value));
    else if (typeof value === "boolean") text.add(`${value}`);
    else if (value === null) text.add("nil");
    else if (isString(value)) this.quoted(textOf(meter, value));
    else if (value instanceof List) {
      text.add("[");
      pending.push(new Progress(value, [], []));
    } else if (value instanceof Dict && sizeOf(value) > this.longest) {
      // Listing its keys would make a miss that a script handles cost a pass over them.
      text.add(`[${sizeOf(value)} entries]`);
    } else if (value instanceof Dict) {
      text.add(sizeOf(value) === 0 ? "[->" : "[");
      pending.push(new Progress(undefined, keysOf(meter, value), valuesOf(meter, value)));
    } else if (value instanceof PairCell) {
      meter.charge(1);
      pending.push(value.right, PAIR_SIGN);
      if (value.left instanceof PairCell) {
        text.add("(");
        pending.push(CLOSE_GROUP);
      }
      pending.push(value.left);
    } else if (isCallable(value)) {
      const name = functionName(value);
      text.add(name === "" ? "<function>" : `<function ${name}>`);
    } else {
      const label = value instanceof GuestSymbol ? value.description : undefined;
      text.add(label === undefined ? "<symbol>" : `<symbol ${textOf(meter, label)}>`);
    }
  }

  private quoted(content: string): void {
    const { text } = this;
    text.add('"');
    for (let at = 0; at < content.length && text.length <= this.longest; at += PIECE) {
      const piece = content.slice(at, at + PIECE);
      const escaped = piece.replace(ESCAPED, escapeCharacter);
      this.meter.charge(piece.length / 16 + escaped.length - piece.length);
      text.add(escaped);
    }
    text.add('"');
  }
}
