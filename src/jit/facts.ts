/** What the jit knows about registers at one point of the code, from constants, earlier guards and what set them. */

import { UNSET } from "../bytecode/code.ts";
import type { Slot } from "../heap/cell.ts";
import { Environment } from "../heap/environment.ts";
import { LongString } from "../heap/strings.ts";
import { Executable } from "../objects/js/kinds/executable.ts";
import { JsObject } from "../objects/js/model/object.ts";
import type { Shape } from "../objects/js/model/shape.ts";

/** The kinds of value that a register may hold. */
export const enum Type {
  Number = 1,
  Boolean = 2,
  ShortString = 4,
  LongString = 8,
  Nullish = 16,
  Object = 32,
  /** BigInts, symbols and other cells. */
  Other = 64,
  Unset = 128,
  String = ShortString | LongString,
  Any = 255,
}

export interface Fact {
  readonly type: Type;
  /** Holds until code runs that may change an object. */
  readonly shape?: Shape;
  /** The very object. */
  readonly object?: JsObject;
  /** It is a list that was made with this length, and may still have it. */
  readonly length?: number;
  /** It is a function with this payload. */
  readonly executable?: Executable;
  /** Of an environment, or of a function's: the very one that is so many parents above it. */
  readonly ancestor?: { readonly environment: Environment; readonly hops: number };
}

export const ANYTHING: Fact = { type: Type.Any };
export const NUMBER: Fact = { type: Type.Number };
export const BOOLEAN: Fact = { type: Type.Boolean };
export const SHORT_STRING: Fact = { type: Type.ShortString };
export const OBJECT: Fact = { type: Type.Object };
export const NULLISH: Fact = { type: Type.Nullish };
export const CELL: Fact = { type: Type.Other };

export const isOnly = ({ type }: Fact, allowed: Type): boolean => (type & ~allowed) === 0;

export function factOf(value: Slot): Fact {
  if (typeof value === "number") return NUMBER;
  if (typeof value === "boolean") return BOOLEAN;
  if (typeof value === "string") return SHORT_STRING;
  if (value === undefined || value === null) return NULLISH;
  if (value === UNSET) return { type: Type.Unset };
  if (value instanceof LongString) return { type: Type.LongString };
  if (value instanceof Environment) return { type: Type.Other, ancestor: { environment: value, hops: 0 } };
  if (!(value instanceof JsObject)) return CELL;
  return {
    type: Type.Object,
    object: value,
    executable: value.payload instanceof Executable ? value.payload : undefined,
  };
}

export function either(a: Fact, b: Fact): Fact {
  if (a === b) return a;
  return {
    type: a.type | b.type,
    shape: a.shape === b.shape ? a.shape : undefined,
    object: a.object === b.object ? a.object : undefined,
    length: a.length === b.length ? a.length : undefined,
    executable: a.executable === b.executable ? a.executable : undefined,
    ancestor: a.ancestor === b.ancestor ? a.ancestor : undefined,
  };
}

/** By variable. */
export class Facts {
  constructor(private readonly known = new Map<number, Fact>()) {}

  get(variable: number): Fact {
    return this.known.get(variable) ?? ANYTHING;
  }

  set(variable: number, fact: Fact): void {
    if (fact === ANYTHING) this.known.delete(variable);
    else this.known.set(variable, fact);
  }

  forgetFrom(first: number): void {
    for (const variable of this.known.keys()) if (variable >= first) this.known.delete(variable);
  }

  /** Of all objects, or of those that had this shape. */
  forgetShapes(shape?: Shape): void {
    for (const [variable, fact] of this.known) {
      if (fact.shape !== undefined && (shape ?? fact.shape) === fact.shape) {
        this.known.set(variable, { ...fact, shape: undefined });
      }
    }
  }

  copy(): Facts {
    return new Facts(new Map(this.known));
  }

  /** Keeps what is also true on another way to the same place. */
  join(other: Facts): void {
    for (const [variable, fact] of this.known) {
      const second = other.get(variable);
      if (second !== fact) this.set(variable, second === ANYTHING ? second : either(fact, second));
    }
  }
}
