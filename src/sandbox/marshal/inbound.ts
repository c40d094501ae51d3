/** What copying a host value into either language has in common. */

import { bitLength, MAX_BIGINT_BITS, makeBigInt } from "../../heap/bigints.ts";
import type { Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { type GuestString, type LongString, MAX_STRING, makeString, SHORT_STRING } from "../../heap/strings.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Language } from "../types/options.ts";
import { describeHostValue } from "../types/validation.ts";
import type { Border } from "./border.ts";
import { Refusal } from "./guest-errors.ts";
import { type Handle, Token } from "./handle.ts";
import { noteArrival } from "./host-iterators.ts";
import { isHostGlobal, ownText } from "./host-kind.ts";
import { PATH_BYTES, Path, type PathKey, pathText } from "./path.ts";
import { wrapperOf } from "./wrappers.ts";

export const STEPS_PER_CONTAINER = 4;
const SAMPLED_CHARACTERS = 128;

/** A container on the way from the root to a value. */
export interface Place {
  readonly source: object;
  readonly parent: Place | undefined;
  readonly key: PathKey | undefined;
  /** Made when a handle in it needs one. */
  path: Path | undefined;
}

/** What a path starts with in messages. */
export type Label = string | { readonly label: string };

export interface InboundOptions {
  /** The object that the values came from. A function among them is called on it. */
  readonly holder?: object | undefined;
  /** The values are top-level names, whose paths a snapshot can use. */
  readonly areGlobals?: boolean;
  /** A host function has made the value for the script, so nobody else will close what is open in it. */
  readonly isResult?: boolean | undefined;
  /** For how many instances of libraries' classes this is the data, one within another. */
  readonly depth?: number;
}

/** By a sample of the text, since the host hashes a very long key by its length alone. */
export type LongTexts = Map<string, { readonly text: string; readonly cell: LongString }>;

const NO_OPTIONS: InboundOptions = {};

/** One copy, of one value or of several that may share parts. */
export abstract class Inbound {
  protected readonly realm: Realm;
  protected readonly meter: Meter;
  /** Equal long strings become one cell, which counts once. */
  longTexts: LongTexts | undefined = undefined;

  constructor(
    protected readonly border: Border,
    protected readonly label: Label,
    protected readonly options = NO_OPTIONS,
  ) {
    this.realm = border.realm;
    this.meter = border.realm.meter;
  }

  abstract copy(value: unknown, key?: PathKey): Value;

  protected text(text: string, parent: Place | undefined, key: PathKey | undefined): GuestString {
    if (text.length <= SHORT_STRING) return makeString(this.meter, ownText(text));
    if (text.length > MAX_STRING) throw this.refuse(parent, key, `is a string of over ${MAX_STRING} characters`);
    const sample = `${text.length}${text.slice(0, SAMPLED_CHARACTERS)}${text.slice(-SAMPLED_CHARACTERS)}`;
    this.longTexts ??= new Map();
    const known = this.longTexts.get(sample);
    this.meter.charge(STEPS_PER_CONTAINER);
    if (known?.text === text) return known.cell;
    const cell = makeString(this.meter, text) as LongString;
    cell.detach();
    this.longTexts.set(sample, { text, cell });
    return cell;
  }

  protected bigInt(value: bigint, parent: Place | undefined, key: PathKey | undefined): Value {
    const isTooLarge = BigInt.asIntN(64, value) !== value && bitLength(value) > MAX_BIGINT_BITS;
    if (isTooLarge) throw this.refuse(parent, key, `is a BigInt of over ${MAX_BIGINT_BITS} bits`);
    return makeBigInt(this.meter, value);
  }

  /** For a function, promise, token or anything else that has no copy. */
  protected wrapper(value: unknown, language: Language, parent: Place | undefined, key: PathKey | undefined): Value {
    return wrapperOf(this.realm, this.handle(value, parent, key), language);
  }

  protected handle(value: unknown, parent: Place | undefined, key: PathKey | undefined): Handle {
    const { border, options } = this;
    // In a browser, `fetch` and its kin refuse to be called on another object.
    const holder = parent?.source ?? (options.areGlobals && isHostGlobal(value, key) ? undefined : options.holder);
    const handle = typeof value === "symbol" ? undefined : border.handleOfHost(value as object, holder);
    if (handle === undefined) {
      if (value instanceof Token) throw this.refuse(parent, key, "is a token of another sandbox, and only works there");
      const advice = "Pass plain data or functions instead, or use expose(), exposeClass() or opaque()";
      throw this.refuse(
        parent,
        key,
        `is ${describeHostValue(value)}, which cannot be copied into a sandbox. ${advice}`,
      );
    }
    if (handle.origin !== "host") border.noteReturned(handle);
    else if (options.areGlobals && !handle.path?.isComplete) handle.path = this.pathTo(parent, key);
    else if (handle.kind === "iterable" && options.isResult) noteArrival(border.engine, handle);
    // Only now, so that a limit finds an iterable with its run, which closes it.
    this.meter.charge(STEPS_PER_CONTAINER);
    const { host } = handle;
    if (handle.name === "")
      handle.name = typeof key === "string" ? key : typeof host === "function" ? `${host.name}` : "";
    return handle;
  }

  private pathTo(parent: Place | undefined, key: PathKey | undefined): Path | undefined {
    const extend = (path: Path | undefined, next: PathKey | undefined): Path | undefined => {
      this.meter.allocate(PATH_BYTES);
      return next === undefined ? path : new Path(path, next);
    };
    const waiting: Place[] = [];
    let known = parent;
    for (; known !== undefined && known.path === undefined; known = known.parent) waiting.push(known);
    let path = known?.path;
    for (const place of waiting.reverse()) {
      path = extend(path, place.key);
      place.path = path;
    }
    return extend(path, key);
  }

  protected refuse(parent: Place | undefined, key: PathKey | undefined, problem: string): Refusal {
    const { label } = this;
    const keys = [key];
    for (let place = parent; place !== undefined; place = place.parent) keys.push(place.key);
    const path = keys.filter((each) => each !== undefined).reverse();
    return new Refusal(`${pathText(typeof label === "string" ? label : label.label, path)} ${problem}`);
  }
}

export const keyOfMapEntry = (key: unknown): PathKey =>
  typeof key === "string" || Number.isFinite(key) ? (key as string | number) : null;
