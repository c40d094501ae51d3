/** The tree of a pattern, with flags resolved and with what the compiler needs to know about each node's start. */

import { Assertion, ENDLESS, OTHERS, TEXT_END } from "../compile/program.ts";
import { intersect, LINE_ENDS, type Ranges, single, subtract, unite } from "../sets/ranges.ts";

/** The entries of a table, as bits: a superset of what can come next. */
export type Mask = bigint;

export const ANYTHING: Mask = (2n << BigInt(TEXT_END)) - 1n;
export const OTHERS_BIT: Mask = 1n << BigInt(OTHERS);
const END_BIT: Mask = 1n << BigInt(TEXT_END);

/** The groups inside a node: from `firstGroup` up to, but not including, `endGroup`. */
export interface Groups {
  readonly firstGroup: number;
  readonly endGroup: number;
}

type Form =
  | { readonly kind: "unit"; readonly unit: number }
  | { readonly kind: "set"; readonly ranges: Ranges }
  | { readonly kind: "sequence"; readonly items: readonly Node[] }
  | { readonly kind: "choice"; readonly items: readonly Node[] }
  | { readonly kind: "group"; readonly index: number; readonly body: Node }
  | ({ readonly kind: "repeat"; readonly body: Node } & Bounds & Groups)
  | ({ readonly kind: "look"; readonly body: Node; readonly behind: boolean; readonly negate: boolean } & Groups)
  | { readonly kind: "assertion"; readonly assertion: Assertion }
  | { readonly kind: "reference"; readonly group: number | string; readonly ignoreCase: boolean }
  | { readonly kind: "checked"; readonly body: Node; readonly check: (text: string) => boolean; readonly cost: number };

export interface Bounds {
  readonly min: number;
  readonly max: number;
  readonly greedy: boolean;
}

export type Node = Form & {
  readonly first: Mask;
  /** It can succeed without a look at the next character, so what follows it may come first. */
  readonly passes: boolean;
  readonly minLength: number;
};

export type NodeOf<Kind extends Node["kind"]> = Extract<Node, { kind: Kind }>;

export const firstOf = (node: Node, follow: Mask): Mask => (node.passes ? node.first | follow : node.first);

export function maskOf(ranges: Ranges): Mask {
  let mask = ranges.length > 0 && ranges[ranges.length - 1] > OTHERS ? OTHERS_BIT : 0n;
  for (let i = 0; i < ranges.length && ranges[i] < OTHERS; i += 2) {
    mask |= (1n << BigInt(Math.min(ranges[i + 1], OTHERS))) - (1n << BigInt(ranges[i]));
  }
  return mask;
}

export const unit = (code: number): Node => ({
  kind: "unit",
  unit: code,
  first: 1n << BigInt(Math.min(code, OTHERS)),
  passes: false,
  minLength: 1,
});

export const set = (ranges: Ranges): Node => ({
  kind: "set",
  ranges,
  first: maskOf(ranges),
  passes: false,
  minLength: 1,
});

/** What a node takes, if that is one character. */
export const rangesOf = (node: Node): Ranges | undefined =>
  node.kind === "set" ? node.ranges : node.kind === "unit" ? single(node.unit) : undefined;

/** Larger sets are not merged, as each level of a deep pattern would copy them again. */
const MAX_MERGED_EDGES = 64;

const isSmallSet = (node: Node): boolean =>
  node.kind === "unit" || (node.kind === "set" && node.ranges.length <= MAX_MERGED_EDGES);

/** A look at the next character alone, and then a character, as in `(?!")\S`, are one set. */
function withoutPeeks(given: readonly Node[]): Node[] {
  const items: Node[] = [];
  for (let item of given) {
    for (let last = items.at(-1); last?.kind === "look"; last = items.at(-1)) {
      if (last.behind || !isSmallSet(last.body) || !isSmallSet(item)) break;
      item = set((last.negate ? subtract : intersect)(rangesOf(item) as Ranges, rangesOf(last.body) as Ranges));
      items.pop();
    }
    items.push(item);
  }
  return items;
}

export function sequence(given: readonly Node[]): Node {
  const items = given.length > 1 ? withoutPeeks(given) : given;
  if (items.length === 1) return items[0];
  let first = 0n;
  let passes = true;
  let minLength = 0;
  for (const item of items) {
    if (passes) first |= item.first;
    passes &&= item.passes;
    minLength = Math.min(minLength + item.minLength, ENDLESS);
  }
  return { kind: "sequence", items, first, passes, minLength };
}

export function choice(items: readonly Node[]): Node {
  if (items.length === 1) return items[0];
  if (items.every(isSmallSet)) return set(unite(items.map(rangesOf) as Ranges[]));
  let first = 0n;
  let passes = false;
  let minLength = ENDLESS;
  for (const item of items) {
    first |= item.first;
    passes ||= item.passes;
    minLength = Math.min(minLength, item.minLength);
  }
  return { kind: "choice", items, first, passes, minLength };
}

export function group(index: number, body: Node): Node {
  return { kind: "group", index, body, first: body.first, passes: body.passes, minLength: body.minLength };
}

export function checked(body: Node, check: (text: string) => boolean, cost: number): Node {
  return { kind: "checked", body, check, cost, first: body.first, passes: body.passes, minLength: body.minLength };
}

export function repeat(body: Node, bounds: Bounds, { firstGroup, endGroup }: Groups): Node {
  const min = Math.min(bounds.min, ENDLESS);
  const max = Math.min(bounds.max, ENDLESS);
  const { greedy } = bounds;
  const passes = body.passes || min === 0;
  const minLength = Math.min(min * body.minLength, ENDLESS);
  return { kind: "repeat", body, min, max, greedy, firstGroup, endGroup, first: body.first, passes, minLength };
}

export function look(body: Node, behind: boolean, negate: boolean, { firstGroup, endGroup }: Groups): Node {
  const passes = behind || negate || body.passes;
  const first = passes ? 0n : body.first;
  return { kind: "look", body, behind, negate, firstGroup, endGroup, first, passes, minLength: 0 };
}

export function assertion(which: Assertion): Node {
  const first = which === Assertion.End ? END_BIT : which === Assertion.LineEnd ? END_BIT | maskOf(LINE_ENDS) : 0n;
  return { kind: "assertion", assertion: which, first, passes: first === 0n, minLength: 0 };
}

export function reference(target: number | string, ignoreCase: boolean): Node {
  return { kind: "reference", group: target, ignoreCase, first: ANYTHING, passes: true, minLength: 0 };
}
