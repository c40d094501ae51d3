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
import type { Shortcut } from "../caches/cache.ts";

const flatText = (value: Slot): string =>
  typeof value === "string" ? value : value instanceof LongString ? value.flat : "";

const isIndexOf = (index: Slot, text: string): index is number =>
  typeof index === "number" && index >>> 0 === index && index < lengthOf(text);

/** By intrinsic name, for calls with one argument and with two. */
const WITH_ONE: Record<string, Shortcut> = {
  "String.prototype.charCodeAt"(_runtime, self, index) {
    const text = flatText(self);
    return isIndexOf(index, text) ? unitOf(text, index >>> 0) : undefined;
  },
  "String.prototype.charAt"(_runtime, self, index) {
    const text = flatText(self);
    return isIndexOf(index, text) ? characterOf(text, index >>> 0) : undefined;
  },
  "String.fromCharCode": (_runtime, _self, a) => (typeof a === "number" ? String.fromCharCode(a) : undefined),
  "Array.prototype.push"({ indexedPrototypes, meter }, self, item) {
    if (!(self instanceof JsObject) || self.shape.indexing !== Indexing.Array || indexedPrototypes) return undefined;
    if (countElements(self.elements) >= MAX_ELEMENTS) return undefined;
    meter.credit -= ELEMENT_BYTES;
    return appendElement(self.elements, item as Value);
  },
  "Math.abs": (_runtime, _self, a) => (typeof a === "number" ? Math.abs(a) : undefined),
  "Math.floor": (_runtime, _self, a) => (typeof a === "number" ? Math.floor(a) : undefined),
  "Math.sqrt": (_runtime, _self, a) => (typeof a === "number" ? Math.sqrt(a) : undefined),
};

const WITH_TWO: Record<string, Shortcut> = {
  "Math.imul": (_runtime, _self, a, b) =>
    typeof a === "number" && typeof b === "number" ? Math.imul(a, b) : undefined,
  "Math.max": (_runtime, _self, a, b) => (typeof a === "number" && typeof b === "number" ? Math.max(a, b) : undefined),
  "Math.min": (_runtime, _self, a, b) => (typeof a === "number" && typeof b === "number" ? Math.min(a, b) : undefined),
};

export function shortcutFor(name: string, count: number): Shortcut | undefined {
  const table = count === 1 ? WITH_ONE : WITH_TWO;
  return (count === 1 || count === 2) && Object.hasOwn(table, name) ? table[name] : undefined;
}
