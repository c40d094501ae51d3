import type { Value } from "../../heap/cell.ts";
import { isString } from "../../heap/strings.ts";
import { isCallable } from "../js/kinds/executable.ts";
import { Dict } from "./dict.ts";
import { List } from "./list.ts";
import { PairCell } from "./pair.ts";

export type TypeName = "nil" | "bool" | "number" | "string" | "list" | "dict" | "pair" | "symbol" | "function";

/** A token of the host has nothing to read and equals only itself, so it counts as a symbol. */
export function typeOf(value: Value): TypeName {
  if (typeof value === "number") return "number";
  if (isString(value)) return "string";
  if (typeof value === "boolean") return "bool";
  if (value === null || value === undefined) return "nil";
  if (value instanceof List) return "list";
  if (value instanceof Dict) return "dict";
  if (value instanceof PairCell) return "pair";
  return isCallable(value) ? "function" : "symbol";
}

export const describeType = (value: Value): string => (value === null ? "nil" : `a ${typeOf(value)}`);

export const isTrue = (value: Value): boolean => value !== null && value !== false;
