/**
 * The usual cases of apfl's smallest operations, for an interpreter without a jit. Calling their bodies would take
 * several times as long as they do. Each must do just what its body in apfl/builtins/operations would.
 */

import type { Slot, Value } from "../../heap/cell.ts";
import { Dict, type FieldCache } from "../../objects/apfl/dict.ts";
import { List } from "../../objects/apfl/list.ts";
import { PairCell } from "../../objects/apfl/pair.ts";
import type { IntrinsicCall } from "../semantics/globals.ts";
import type { Instruction } from "./decode.ts";

export const enum Path {
  None,
  Length,
  Item,
  Left,
  Right,
  Index,
  EnterIndex,
  StoreIndex,
  Field,
  EnterField,
  StoreField,
  Share,
  Modulo,
}

const PATHS = new Map<string, Path>([
  ["apflListLength", Path.Length],
  ["apfl.len", Path.Length],
  ["apflItem", Path.Item],
  ["apflLeft", Path.Left],
  ["apflRight", Path.Right],
  ["apflIndex", Path.Index],
  ["apflEnterIndex", Path.EnterIndex],
  ["apflStoreIndex", Path.StoreIndex],
  ["apflField", Path.Field],
  ["apflFindField", Path.Field],
  ["apflEnterField", Path.EnterField],
  ["apflStoreField", Path.StoreField],
  ["apflShare", Path.Share],
  ["apfl.mod", Path.Modulo],
]);

export const pathOf = (operation: string): Path => PATHS.get(operation) ?? Path.None;

/** The operation's result, or undefined if its body must run. It is too long for V8 to inline in the loop. */
export function takePath({ path, scratch }: IntrinsicCall, i: Instruction, r: Slot[]): Value {
  const a = (i.a < 0 ? i.constantA : r[i.a]) as Value;
  if (typeof a !== "object" || a === null) {
    if (path === Path.Share) return a;
    if (path !== Path.Modulo) return undefined;
    const b = i.b < 0 ? i.constantB : r[i.b];
    const areSmall = typeof a === "number" && typeof b === "number" && (a | 0) === a && (b | 0) === b;
    return areSmall && a >= 0 && b > 0 ? ((a | 0) % (b | 0)) | 0 : undefined;
  }
  switch (path) {
    case Path.Length:
      return a instanceof List ? a.length : undefined;
    case Path.Left:
      return a instanceof PairCell ? a.left : undefined;
    case Path.Right:
      return (a as PairCell).right;
    case Path.Share:
      return (a as List).owned ? undefined : a;
    case Path.Item: {
      const { start, items } = a as List;
      return start < 0 ? undefined : items[start + ((i.b < 0 ? i.constantB : r[i.b]) as number)];
    }
    case Path.Index:
    case Path.EnterIndex:
    case Path.StoreIndex: {
      const key = i.b < 0 ? i.constantB : r[i.b];
      if (!(a instanceof List) || typeof key !== "number" || key >>> 0 !== key) return undefined;
      if (key >= a.length || a.start < 0 || (path !== Path.Index && a.owned <= 0)) return undefined;
      if (path !== Path.StoreIndex) return a.items[a.start + (key | 0)];
      if (a.owned < a.length) a.owned++;
      a.items[key | 0] = (i.c < 0 ? i.constantC : r[i.c]) as Value;
      return a;
    }
    case Path.Field:
    case Path.EnterField:
    case Path.StoreField: {
      const { keys, index } = scratch as FieldCache;
      if (!(a instanceof Dict) || a.keys !== keys || (path !== Path.Field && a.owned <= 0)) return undefined;
      if (path !== Path.StoreField) return a.items[index];
      a.items[index] = (i.c < 0 ? i.constantC : r[i.c]) as Value;
      return a;
    }
    default:
      return undefined;
  }
}
