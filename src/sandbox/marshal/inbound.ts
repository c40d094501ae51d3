/** What copying a host value into either language has in common. */

import { bitLength, MAX_BIGINT_BITS, makeBigInt } from "../../heap/bigints.ts";
import type { Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { type GuestString, type LongString, MAX_STRING, makeString, SHORT_STRING } from "../../heap/strings.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Language } from "../types/options.ts";
import { describeHostValue } from "../types/validation.ts";
import type { Border } from "./border.ts";
import { faceOf } from "./faces.ts";
import { Token } from "./link.ts";
import { type Path, pathText } from "./path.ts";

/** A value that cannot cross. To the host it is a plain TypeError. */
export class Refusal extends TypeError {}

export const STEPS_PER_CONTAINER = 4;
const SAMPLED_CHARACTERS = 128;

export type PathKey = Path[number];

/** A container on the way from the root to a value. */
export interface Place {
  readonly source: object;
  readonly parent: Place | undefined;
  readonly key: PathKey | undefined;
}

/** Says that the values are top-level names, whose paths a snapshot can use. */
export interface Globals {
  /** The object that they came from, if any. */
  readonly owner: object | undefined;
}

/** One copy, of one value or of several that may share parts. */
export abstract class Inbound {
  protected readonly realm: Realm;
  protected readonly meter: Meter;
  /** Equal long strings become one cell, which counts once. */
  longTexts: Map<string, LongString> | undefined = undefined;

  constructor(
    protected readonly border: Border,
    /** What a path starts with in messages. */
    private readonly label: string,
    private readonly globals: Globals | undefined,
  ) {
    this.realm = border.realm;
    this.meter = border.realm.meter;
  }

  abstract copy(value: unknown, key?: PathKey): Value;

  protected text(text: string, parent: Place | undefined, key: PathKey | undefined): GuestString {
    if (text.length <= SHORT_STRING) return makeString(this.meter, text);
    if (text.length > MAX_STRING) throw this.refuse(parent, key, `is a string of over ${MAX_STRING} characters`);
    // The host hashes a very long key by its length alone.
    const sample = `${text.length}${text.slice(0, SAMPLED_CHARACTERS)}${text.slice(-SAMPLED_CHARACTERS)}`;
    this.longTexts ??= new Map();
    let cell = this.longTexts.get(sample);
    this.meter.charge(STEPS_PER_CONTAINER);
    if (cell?.flat !== text) {
      cell = makeString(this.meter, text) as LongString;
      this.longTexts.set(sample, cell);
    }
    return cell;
  }

  protected bigInt(value: bigint, parent: Place | undefined, key: PathKey | undefined): Value {
    const isTooLarge = BigInt.asIntN(64, value) !== value && bitLength(value) > MAX_BIGINT_BITS;
    if (isTooLarge) throw this.refuse(parent, key, `is a BigInt of over ${MAX_BIGINT_BITS} bits`);
    return makeBigInt(this.meter, value);
  }

  /** For a function, promise, token or anything else that has no copy. */
  protected linked(value: unknown, language: Language, parent: Place | undefined, key: PathKey | undefined): Value {
    this.meter.charge(STEPS_PER_CONTAINER);
    const holder = parent === undefined ? this.globals?.owner : parent.source;
    const link = typeof value === "symbol" ? undefined : this.border.linkOfHost(value as object, holder);
    if (link === undefined) {
      if (value instanceof Token) throw this.refuse(parent, key, "is a token of another sandbox, and only works there");
      const advice = "Pass plain data or functions instead, or wrap it in opaque() if scripts only hand it back";
      throw this.refuse(
        parent,
        key,
        `is ${describeHostValue(value)}, which cannot be copied into a sandbox. ${advice}`,
      );
    }
    if (this.globals !== undefined && link.path === undefined) link.path = pathTo(parent, key);
    if (link.name === "") link.name = typeof key === "string" ? key : typeof value === "function" ? value.name : "";
    return faceOf(this.realm, link, language);
  }

  protected refuse(parent: Place | undefined, key: PathKey | undefined, problem: string): Refusal {
    return new Refusal(`${pathText(this.label, pathTo(parent, key))} ${problem}`);
  }
}

function pathTo(parent: Place | undefined, key: PathKey | undefined): Path {
  const keys = [key];
  for (let place = parent; place !== undefined; place = place.parent) keys.push(place.key);
  return keys.filter((each) => each !== undefined).reverse();
}

export const keyOfMapEntry = (key: unknown): PathKey =>
  typeof key === "string" || Number.isFinite(key) ? (key as string | number) : null;
