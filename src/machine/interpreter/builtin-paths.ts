/**
 * The usual cases of the smallest built-ins. Calling their natives would take several times as long as they do. Each must
 * do just what its native would, and so covers only cases in which that charges nothing, as in jit/templates/builtins.ts.
 */

import type { Slot, Value } from "../../heap/cell.ts";
import { characterOf, lengthOf, unitOf } from "../../heap/host-strings.ts";
import { LongString } from "../../heap/strings.ts";
import { Indexing } from "../../objects/js/model/behaviour.ts";
import { appendElement, countElements } from "../../objects/js/model/elements.ts";
import { ELEMENT_BYTES, JsObject } from "../../objects/js/model/object.ts";
import { MAX_ELEMENTS } from "../../objects/js/model/storage.ts";
import { Shortcut } from "../caches/cache.ts";
import type { Machine } from "../machine.ts";
import type { Instruction, Operand } from "./decode.ts";

/** By intrinsic name, with the number of arguments. */
const SHORTCUTS = new Map<string | undefined, [Shortcut, number]>([
  ["String.prototype.charCodeAt", [Shortcut.CharCodeAt, 1]],
  ["String.prototype.charAt", [Shortcut.CharAt, 1]],
  ["String.fromCharCode", [Shortcut.FromCharCode, 1]],
  ["Array.prototype.push", [Shortcut.Push, 1]],
  ["Math.abs", [Shortcut.Abs, 1]],
  ["Math.floor", [Shortcut.Floor, 1]],
  ["Math.sqrt", [Shortcut.Sqrt, 1]],
  ["Math.imul", [Shortcut.Imul, 2]],
  ["Math.max", [Shortcut.Max, 2]],
  ["Math.min", [Shortcut.Min, 2]],
]);

export function shortcutFor(name: string | undefined, count: number): Shortcut {
  const row = SHORTCUTS.get(name);
  return row !== undefined && row[1] === count ? row[0] : Shortcut.None;
}

/** The result of the call, or undefined if the native must run. It is too long for V8 to inline in the loop. */
export function takeShortcut(shortcut: Shortcut, i: Instruction, r: Slot[], machine: Machine): Value {
  const self = i.b < 0 ? i.constantB : r[i.b];
  const a = (i.c < 0 ? i.constantC : r[i.c]) as Value;
  if (shortcut === Shortcut.Push) {
    if (!(self instanceof JsObject) || self.shape.indexing !== Indexing.Array || machine.indexedPrototypes)
      return undefined;
    if (countElements(self.elements) >= MAX_ELEMENTS) return undefined;
    machine.meter.credit -= ELEMENT_BYTES;
    return appendElement(self.elements, a);
  }
  if (typeof a !== "number") return undefined;
  if (shortcut <= Shortcut.CharAt) {
    const text = typeof self === "string" ? self : self instanceof LongString ? self.flat : "";
    if (a >>> 0 !== a || a >= lengthOf(text)) return undefined;
    return shortcut === Shortcut.CharCodeAt ? unitOf(text, a >>> 0) : characterOf(text, a >>> 0);
  }
  if (shortcut === Shortcut.FromCharCode) return String.fromCharCode(a);
  if (shortcut === Shortcut.Abs) return Math.abs(a);
  if (shortcut === Shortcut.Floor) return Math.floor(a);
  if (shortcut === Shortcut.Sqrt) return Math.sqrt(a);
  const { register, constant } = i.more as Operand;
  const b = register < 0 ? constant : r[register];
  if (typeof b !== "number") return undefined;
  if (shortcut === Shortcut.Imul) return Math.imul(a, b);
  return shortcut === Shortcut.Max ? Math.max(a, b) : Math.min(a, b);
}
