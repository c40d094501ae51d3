/**
 * The usual cases of the hot operations, as host code for the jit. Each must give, change and count just what the
 * operation's body would. In the caller's code, V8 learns the kinds of values for each place apart, and needs none of
 * its budget for inlining.
 */

import { GuestSymbol } from "../../../heap/symbols.ts";
import { ABSENT, Dict, type FieldCache, recordBytes } from "../../../objects/apfl/dict.ts";
import { arrayBytes, itemAt, LIST_BYTES, List, NO_ITEMS } from "../../../objects/apfl/list.ts";
import { sublist } from "../../../objects/apfl/list-edits.ts";
import { pin, share, unpin } from "../../../objects/apfl/ownership.ts";
import { PAIR_BYTES, PairCell } from "../../../objects/apfl/pair.ts";
import { plainCharacter } from "../../../objects/apfl/text.ts";
import { isCallable } from "../../../objects/js/kinds/executable.ts";
import {
  type ShortcutCase as Case,
  defineOperations,
  type Operation,
  type OperationBody,
  type Shortcut,
  type ShortcutSite,
  withShortcut,
} from "../../../objects/js/library/library.ts";
import { modulo } from "../arithmetic.ts";
import type { RecordCache } from "./building.ts";
import type { IndexCache } from "./reading.ts";

const always = (value: string, type?: Case["type"]): Case => ({ test: "", value, type });
/** For a test that fails only if the operation raises an error. */
const unlessWrong = (test: string, value: string, type?: Case["type"]): Case => ({ test, value, type });
const usually = (test: string, value: string, type?: Case["type"]): Case => ({ test, value, type, mayMiss: true });
/** While the test has always held, the jit may leave out the call of the body, which is most of the text. */
const soFar = (hasHeld: boolean, test: string, value: string): Case => ({ test, value, mayMiss: !hasHeld });

const is = (site: ShortcutSite, type: unknown, value: string): string => `${value} instanceof ${site.constant(type)}`;
const isOwned = (value: string): string => `typeof ${value}==="object"&&${value}?.owned`;

const all = (...tests: string[]): string => tests.filter((test) => test !== "").join("&&") || "true";
/** A small positive literal passes every test of a number here. */
const numberTest =
  (test: (n: string) => string) =>
  (n: string): string =>
    /^\([1-9]\d{0,8}\)$/.test(n) ? "" : test(n);
const isNumber = numberTest((n) => `typeof ${n}==="number"`);
const isInteger = numberTest((n) => `(${n}|0)===${n}`);
const isPositive = numberTest((n) => `${n}>0`);
const areNumbers = (...values: string[]): string => all(...values.map(isNumber));

/** Only a list has `start`, so that is its test. It leaves `start` in `x`. */
const hasIndex = (list: string, key: string): string =>
  all(`(x=${list}?.start)>=0`, isNumber(key), isInteger(key), `${key}>=0&&${key}<${list}.length`);
const ownsIndex = (list: string, key: string): string => `${hasIndex(list, key)}&&${list}.owned>0`;

const make = (site: ShortcutSite, bytes: number, type: unknown, fields: string): string =>
  `(${site.constant(site.realm.meter)}.credit-=${bytes},new ${site.constant(type)}(${fields}))`;

/** The test that a dict is a record with the key where the site last found it, and the value there. */
function field(site: ShortcutSite, dict: string, key: string): [test: string, slot: string] {
  const { index, keys } = site.scratch as FieldCache;
  const isSame = keys === undefined ? "" : `${dict}?.keys===${site.constant(keys)}||`;
  return [`(${isSame}${is(site, Dict, dict)}&&${dict}.keys[${index}]===${key})`, `${dict}.items[${index}]`];
}

/** The same for reading, which may also be from a larger dict, such as a module. */
function readField(site: ShortcutSite, dict: string, key: string): Case {
  const { keys, position, isMixed } = site.scratch as FieldCache;
  if (keys !== undefined || position === ABSENT)
    return soFar(keys !== undefined && !isMixed, ...field(site, dict, key));
  const isInPlace = `${is(site, Dict, dict)}&&(x=${dict}.entries)!==void 0&&x.moved===void 0&&${position}<x.size&&x.table.keys[${position}]===${key}`;
  return usually(`${isInPlace}&&(x=x.values).start>=0`, `x.items[x.start+${position}]`);
}

const parity =
  (bit: number): Shortcut =>
  (_, n) =>
    usually(all(isNumber(n), isInteger(n)), `(${n}&1)===${bit}`, "boolean");

/** NaN and what has parts are left to the body. */
const equality =
  (sign: string): Shortcut =>
  (site, a, b) => {
    const hasNoParts = `${a}===${b}||${is(site, GuestSymbol, a)}||${a}===null||typeof ${b}!=="object"`;
    return usually(`(typeof ${a}==="object"?${hasNoParts}:${a}===${a})`, `${a}${sign}${b}`, "boolean");
  };

/** A free slot beside a window, or one that holds the value already. */
function claim(site: ShortcutSite, list: string, hasRoom: string, slot: string, value: string, start: string): Case {
  const grown = make(site, LIST_BYTES, List, `${list}.items,${start},${list}.length+1,${list}.store`);
  const place = `${list}.items[${slot}]`;
  return usually(`${is(site, List, list)}&&${hasRoom}&&${place}===void 0`, `(${place}=${value},${grown})`);
}

const shortcuts: Record<string, Shortcut> = {
  "apfl.mod": (site, a, b) => {
    const areSmall = all(isInteger(a), `${a}>=0`, isInteger(b), isPositive(b));
    return unlessWrong(areNumbers(a, b), `${areSmall}?(${a}|0)%(${b}|0):${site.constant(modulo)}(${a},${b})`, "number");
  },
  "apfl.div": (site, a, b) => unlessWrong(areNumbers(a, b), `${site.constant(Math.floor)}(${a}/${b})`, "number"),
  "apfl.abs": (site, n) => unlessWrong(areNumbers(n), `${site.constant(Math.abs)}(${n})`, "number"),
  "apfl.is-even": parity(0),
  "apfl.is-odd": parity(1),
  "apfl.is-list": (site, value) => always(is(site, List, value), "boolean"),
  "apfl.is-dict": (site, value) => always(is(site, Dict, value), "boolean"),
  "apfl.is-pair": (site, value) => always(is(site, PairCell, value), "boolean"),
  "apfl.not": (_, value) => always(`${value}===null||${value}===false`, "boolean"),
  "apfl.len": (site, list) => usually(is(site, List, list), `${list}.length`, "number"),
  "apfl.!=": equality("!=="),
  apflEqual: equality("==="),
  apflMin: (_, a, b) => usually(areNumbers(a, b), `${b}<${a}?${b}:${a}`),
  apflMax: (_, a, b) => usually(areNumbers(a, b), `${a}<${b}?${b}:${a}`),

  apflList: (site, ...items) => {
    const array = items.length === 0 ? site.constant(NO_ITEMS) : `[${items}]`;
    return always(make(site, LIST_BYTES + arrayBytes(items.length), List, `${array},0,${items.length},void 0`));
  },
  apflRecord: (site, _json, ...items) => {
    const { keys } = site.scratch as RecordCache;
    return keys && always(make(site, recordBytes(keys.length), Dict, `${site.constant(keys)},[${items}],void 0`));
  },
  apflPair: (site, left, right) => always(make(site, PAIR_BYTES, PairCell, `${left},${right}`)),
  apflSpread: (site, list) => unlessWrong(is(site, List, list), list),
  apflPrepend: (site, value, list) => claim(site, list, `(x=${list}.start-1)>=0`, "x", value, "x"),
  apflAppend: (site, list, value) => {
    const hasRoom = `${list}.start>=0&&(x=${list}.start+${list}.length)<${list}.items.length`;
    return claim(site, list, hasRoom, "x", value, `${list}.start`);
  },

  apflListLength: (site, value) => always(`${is(site, List, value)}?${value}.length:-1`, "number"),
  apflItem: (site, list, index) =>
    always(`(x=${list}.start)>=0?${list}.items[x+${index}]:${site.constant(itemAt)}(${list},${index})`),
  apflMiddle: (site, list, before, after) => {
    const length = `${list}.length-${before}-${after}`;
    const window = make(site, LIST_BYTES, List, `${list}.items,${list}.start+${before},x,${list}.store`);
    const general = `${site.constant(sublist)}(${site.constant(site.realm.meter)},${list},${before},${list}.length-${after})`;
    return always(`${list}.start>=0&&${list}.store!==void 0&&(x=${length})>0?${window}:${general}`);
  },
  apflLeft: (site, value) => always(`${is(site, PairCell, value)}?${value}.left:void 0`),
  apflRight: (_, pair) => always(`${pair}.right`),

  apflIndex: (site, container, key) => {
    const { hasMetText, hasMetOthers } = site.scratch as IndexCache;
    if (!hasMetText) return soFar(!hasMetOthers, hasIndex(container, key), `${container}.items[x+${key}]`);
    const character = `${site.constant(plainCharacter)}(${site.constant(site.realm.meter)},${container},${key})`;
    return usually(`(x=${character})!==void 0`, "x");
  },
  apflField: readField,
  apflFindField: readField,
  apflEnterIndex: (_, list, key) => usually(ownsIndex(list, key), `${list}.items[${key}]`),
  apflEnterField: (site, dict, key) => {
    const [test, slot] = field(site, dict, key);
    return usually(`${test}&&${dict}.owned>0`, slot);
  },
  apflStoreIndex: (_, list, key, value) =>
    usually(
      ownsIndex(list, key),
      `(${list}.owned<${list}.length&&${list}.owned++,${list}.items[${key}]=${value},${list})`,
    ),
  apflStoreField: (site, dict, key, value) => {
    const [test, slot] = field(site, dict, key);
    return usually(`${test}&&${dict}.owned>0`, `(${slot}=${value},${dict})`);
  },
  apflShare: (site, value) => always(`${isOwned(value)}?${site.constant(share)}(${value}):${value}`),
  apflPin: (site, value) => always(`${isOwned(value)}?${site.constant(pin)}(${value}):null`),
  apflUnpin: (site, pinned) => always(`${pinned}===null?void 0:${site.constant(unpin)}(${pinned})`),

  apflRounds: (_site, _who, ...numbers) => {
    const [start, end, step = "(1)"] = numbers.length === 1 ? ["0", ...numbers] : numbers;
    const areSmall = all(...[start, end, step].flatMap((n) => [isNumber(n), isInteger(n)]), isPositive(step));
    const rounds = numbers.length < 3 ? `${end}-${start}` : `((${end}-${start}-1)/${step}>>>0)+1`;
    return usually(areSmall, `${end}>${start}?${rounds}:0`, "number");
  },
  apflElements: (site, _who, list) => usually(is(site, List, list), list),
  apflKeyAt: (site, keys, index) => always(`${keys}===null?${index}:${site.constant(itemAt)}(${keys},${index})`),
  apflMapped: (site, collection, results) => usually(is(site, List, collection), results),
  apflCheckFunction: (site, _who, value) => unlessWrong(`${site.constant(isCallable)}(${value})`, value),
  apflIsBefore: (_, answer) =>
    unlessWrong(
      `(typeof ${answer}==="boolean"||typeof ${answer}==="number")`,
      `(typeof ${answer}==="number"?${answer}<0:${answer})`,
      "boolean",
    ),
  apflFill: (_, list, index, value) => always(`void(${list}.items[${index}]=${value})`),
};

/** Like `defineOperations`, and gives each operation its shortcut if it has one. */
export function defineHotOperations(table: Record<string, OperationBody | Operation>): void {
  for (const [name, operation] of Object.entries(table)) {
    defineOperations({ [name]: name in shortcuts ? withShortcut(shortcuts[name], operation) : operation });
  }
}
