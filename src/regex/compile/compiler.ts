/**
 * Turns the tree of a pattern into instructions. Each node is compiled knowing what can follow it, so that a choice
 * is only left on the stack when the next character cannot decide it.
 *
 * A linear program differs in three ways. It has a Memo wherever ways meet. Its endless runs are MemoRuns. And since
 * the memo can cut a lookaround short, one that has groups only notes where it passed, and is matched again for its
 * groups once the whole pattern has matched.
 */

import { Bytes } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { complement, intersect, type Ranges, single } from "../sets/ranges.ts";
import { Flag } from "../syntax/flags.ts";
import { PatternParser } from "../syntax/parser.ts";
import { PatternError } from "../syntax/syntax.ts";
import {
  ANYTHING,
  firstOf,
  type Groups,
  type Mask,
  maskOf,
  type Node,
  type NodeOf,
  OTHERS_BIT,
  rangesOf,
} from "../syntax/tree.ts";
import {
  Assertion,
  type CharacterSet,
  ENDLESS,
  type MemoPoint,
  Op,
  type Program,
  type RevisitedLook,
  ROWS_PER_WRITE,
  type Round,
  TEXT_END,
  WIDTH,
} from "./program.ts";

export const MAX_PROGRAM_BYTES = 2 ** 24;
const PROGRAM_BYTES = 1024;
const TABLE_BYTES = 512;
const LONGEST_PREFIX = 16;
const POINT_BYTES = 128;
/** Keeps the memo's keys exact for the longest text. */
const MAX_MEMO_ROWS = 2 ** 28;

/** Where in the pattern a node is. */
interface Context {
  readonly backward: boolean;
  /** Every match passes through it exactly once, and nothing reads groups before the end. */
  readonly certain: boolean;
  readonly captures: boolean;
  readonly memoises: boolean;
  readonly round: Round | undefined;
  readonly look?: RevisitedLook;
}

/** The places in the code of operands that wait for a target. */
type Label = number[];

export function compileProgram(meter: Meter, source: string, flags: number): Program {
  const parser = new PatternParser(meter, flags);
  parser.read(source, flags);
  return new Compiler(meter, parser, (flags & Flag.CodePoints) !== 0).compile(source, flags);
}

class Compiler {
  private readonly code: number[] = [];
  private readonly sets: CharacterSet[] = [];
  private readonly setIndexes = new Map<Ranges, number>();
  private readonly tables: Uint8Array[] = [];
  /** By the mask's digits: a host Map hashes a BigInt by its lowest word alone. */
  private readonly tableIndexes = new Map<string, number>();
  private readonly checks: ((text: string) => boolean)[] = [];
  private readonly points: MemoPoint[] = [];
  private rows = 0;
  /** The lookarounds whose groups are left for the end. */
  private readonly deferred: NodeOf<"look">[] = [];
  private readonly looks: RevisitedLook[] = [];
  private registerCount: number;
  private bytes = PROGRAM_BYTES;

  constructor(
    private readonly meter: Meter,
    private readonly parsed: PatternParser,
    private readonly unicode: boolean,
  ) {
    this.registerCount = 2 * (parsed.groupCount + 1);
  }

  compile(source: string, flags: number): Program {
    const { root, groupCount, names, hasReferences } = this.parsed;
    const memoises = (flags & Flag.Linear) !== 0;
    const context = { backward: false, certain: !hasReferences, captures: true, memoises, round: undefined };
    this.node(root, ANYTHING, context);
    if (this.deferred.length > 0) this.revisitLooks({ ...context, certain: false });
    this.emit(Op.Match);
    const first = firstOf(root, ANYTHING);
    return {
      source,
      flags,
      code: new Int32Array(this.code),
      sets: this.sets,
      tables: this.tables,
      checks: this.checks,
      points: this.points,
      looks: this.looks,
      stamp: this.code.reduce((hash, word) => Math.imul(hash ^ word, 0x01000193) >> 1, 0),
      unicode: this.unicode,
      groupCount,
      names,
      registers: new Int32Array(this.registerCount),
      prefix: this.prefix(),
      first: first === ANYTHING ? undefined : this.tables[this.table(first)],
      required: requiredText(root),
      anchored: isAnchored(root),
      leadingRun: hasReferences || memoises || !startsWithRun(root) ? -1 : this.leadingRun(),
      minLength: root.minLength,
      bytes: this.bytes + 2 * source.length + names.size * (Bytes.MapEntry + Bytes.Array),
      heat: 0,
      wasOffered: memoises,
      generated: undefined,
      linear: hasReferences ? null : undefined,
    };
  }

  /** Every attempt runs the instructions before the first that can branch. */
  private prefix(): string {
    const { code } = this;
    let prefix = "";
    for (let at = 0; prefix.length < LONGEST_PREFIX; at += WIDTH) {
      if (code[at] === Op.Unit) prefix += String.fromCharCode(code[at + 1]);
      else if (code[at] !== Op.Mark && code[at] !== Op.Save && code[at] !== Op.Assert) break;
    }
    return prefix;
  }

  /** A later start within the same run could only end the run at places that have failed already. */
  private leadingRun(): number {
    let at = 0;
    while (this.code[at] === Op.Mark || this.code[at] === Op.Save) at += WIDTH;
    return this.code[at] === Op.Run && this.code[at + 3] === ENDLESS ? at : -1;
  }

  private grow(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > MAX_PROGRAM_BYTES) throw new PatternError("Too large");
    this.meter.chargeTimeOnly(bytes >> 2);
  }

  private emit(op: Op, a = 0, b = 0, c = 0, d = 0): void {
    this.grow(4 * WIDTH);
    this.code.push(op, a, b, c, d);
  }

  /** Emits an instruction whose last operand is the label. */
  private branch(label: Label, op: Op, ...operands: number[]): void {
    label.push(this.code.length + 1 + operands.length);
    this.emit(op, ...operands);
  }

  private place(label: Label): void {
    for (const operand of label) this.code[operand] = this.code.length;
  }

  private table(mask: Mask): number {
    const key = mask.toString(32);
    let index = this.tableIndexes.get(key);
    if (index === undefined) {
      this.grow(TABLE_BYTES);
      const table = new Uint8Array(TEXT_END + 1);
      const digits = mask.toString(2);
      for (let i = 0; i < digits.length; i++) table[i] = digits.charCodeAt(digits.length - 1 - i) & 1;
      index = this.tables.push(table) - 1;
      this.tableIndexes.set(key, index);
    }
    return index;
  }

  private set(ranges: Ranges): number {
    let index = this.setIndexes.get(ranges);
    if (index === undefined) {
      this.grow(2 * Bytes.Array + Bytes.Word * ranges.length);
      const table = this.tables[this.table(maskOf(ranges))];
      index = this.sets.push({ table, ranges, unicode: this.unicode, latestStart: 0, latestEnd: 0 }) - 1;
      this.setIndexes.set(ranges, index);
    }
    return index;
  }

  private point({ round, look }: Context): number {
    let counts = 1;
    let empties = 1;
    for (let each = round; each !== undefined; each = each.outer) {
      counts *= each.counts;
      if (each.start >= 0) empties++;
    }
    this.grow(POINT_BYTES);
    const states = counts * empties;
    const index = this.points.push({ row: this.rows, round, exit: -1, look, writesRow: this.rows + states }) - 1;
    this.rows += states * (1 + (look === undefined ? 0 : ROWS_PER_WRITE * (look.end - look.first)));
    if (this.rows > MAX_MEMO_ROWS) throw new PatternError("Too large");
    return index;
  }

  /** Where ways meet. */
  private memo(context: Context): void {
    if (context.memoises) this.emit(Op.Memo, this.point(context));
  }

  private node(node: Node, follow: Mask, context: Context): void {
    switch (node.kind) {
      case "unit":
        if (context.backward) this.emit(Op.SetBefore, this.set(single(node.unit)));
        else this.emit(Op.Unit, node.unit);
        break;
      case "set":
        this.emit(context.backward ? Op.SetBefore : Op.Set, this.set(node.ranges));
        break;
      case "sequence":
        this.sequence(node.items, follow, context);
        break;
      case "choice":
        this.choice(node.items, follow, { ...context, certain: false });
        break;
      case "group": {
        const op = context.certain ? Op.Mark : Op.Save;
        if (context.captures) this.emit(op, 2 * node.index + (context.backward ? 1 : 0));
        this.node(node.body, follow, context);
        if (context.captures) this.emit(op, 2 * node.index + (context.backward ? 0 : 1));
        break;
      }
      case "repeat":
        if (node.max > 0 && (context.backward || !this.run(node, follow, context))) this.repeat(node, follow, context);
        break;
      case "look":
        this.look(node, context);
        break;
      case "assertion":
        this.emit(Op.Assert, node.assertion);
        break;
      case "reference": {
        // Of the groups that share a name at most one is set, and the others match nothing.
        const groups = typeof node.group === "number" ? [node.group] : (this.parsed.names.get(node.group) ?? []);
        for (const group of groups) this.emit(Op.Reference, 2 * group, +node.ignoreCase, +context.backward);
        break;
      }
      case "checked": {
        const start = this.registerCount++;
        this.emit(Op.Save, start);
        // What can match in the body depends on its start, but the body is short.
        this.node(node.body, ANYTHING, { ...context, memoises: false });
        this.emit(Op.Check, start, this.checks.push(node.check) - 1, node.cost);
        this.memo(context);
        break;
      }
    }
  }

  private sequence(items: readonly Node[], follow: Mask, context: Context): void {
    const follows = items.map(() => follow);
    for (let i = items.length - 1; i > 0; i--) follows[i - 1] = firstOf(items[i], follows[i]);
    for (let i = 0; i < items.length; i++) {
      if (context.backward) this.node(items[items.length - 1 - i], ANYTHING, context);
      else this.node(items[i], follows[i], context);
    }
  }

  /** Goes on with what starts with `preferred`, and otherwise at the label with what starts with `other`. */
  private fork(preferred: Mask, other: Mask, label: Label, { backward }: Context): void {
    if (!backward && preferred !== ANYTHING) this.branch(label, Op.Guard, this.table(preferred));
    if (backward || (preferred & other) !== 0n) this.branch(label, Op.Fork);
  }

  private choice(items: readonly Node[], follow: Mask, context: Context): void {
    const later = items.map(() => 0n);
    for (let i = items.length - 1; i > 0; i--) later[i - 1] = later[i] | firstOf(items[i], follow);
    const end: Label = [];
    for (let i = 0; i < items.length - 1; i++) {
      const next: Label = [];
      this.fork(firstOf(items[i], follow), later[i], next, context);
      this.node(items[i], follow, context);
      this.branch(end, Op.Jump);
      this.place(next);
    }
    this.node(items[items.length - 1], follow, context);
    this.place(end);
    this.memo(context);
  }

  /** A greedy repetition of one character leaves one choice on the stack however far it goes. */
  private run({ body, min, max, greedy }: NodeOf<"repeat">, follow: Mask, context: Context): boolean {
    const ranges = rangesOf(body);
    if (ranges === undefined) return false;
    // A run counts code units.
    const takesPairs = this.unicode && ranges[ranges.length - 1] > 0x10000;
    if (takesPairs && (min > 1 || max !== ENDLESS)) return false;
    const isDecided = min === max || (body.first & follow) === 0n;
    if (!greedy && !isDecided) return false;
    if (context.memoises && max === ENDLESS) {
      if (min === 1) this.emit(Op.Set, this.set(ranges));
      else if (min > 1) this.emit(Op.Run, this.set(ranges), min, min, -1);
      this.emit(Op.MemoRun, this.set(ranges), this.point(context), 0, this.table(isDecided ? 0n : follow));
    } else {
      this.emit(Op.Run, this.set(ranges), min, max, isDecided ? -1 : this.table(follow));
      if (min < max) this.memo(context);
    }
    return true;
  }

  private repeat(node: NodeOf<"repeat">, follow: Mask, outer: Context): void {
    const { body, min, max } = node;
    const again = max === 1 ? follow : body.first | follow;
    const isPlus = min === 1 && max === ENDLESS && body.minLength > 0;
    const counter = isPlus || (min === 0 && (max === 1 || max === ENDLESS)) ? -1 : this.registerCount++;
    const counts = counter < 0 ? 1 : (max === ENDLESS ? min : max) + 1;
    const context = { ...outer, certain: false, round: { outer: outer.round, counter, counts, start: -1 } };
    const round: Label = [];
    const exit: Label = [];
    if (counter >= 0) this.emit(Op.Store, counter, 0);
    if (isPlus) this.branch(round, Op.Jump);
    const head = this.code.length;
    if (max > 1) this.memo(context);
    if (counter >= 0 && min > 0) this.branch(round, Op.IfBelow, counter, min);
    if (counter >= 0 && max !== ENDLESS) {
      const optional: Label = [];
      this.branch(optional, Op.IfBelow, counter, max);
      this.branch(exit, Op.Jump);
      this.place(optional);
    }
    // An optional round must take a character, so what follows the body cannot come first.
    if (node.greedy) this.fork(body.first, follow, exit, context);
    else {
      if (counter < 0 && max === ENDLESS && !context.backward) this.skipAhead(body, follow, context);
      this.fork(follow, body.first, round, context);
      this.branch(exit, Op.Jump);
    }
    this.place(round);
    const start = body.minLength === 0 ? this.registerCount++ : -1;
    if (start >= 0) this.emit(Op.Save, start);
    const setsItself = body.kind === "group" && !this.parsed.hasReferences;
    if (max > 1 && context.captures) this.clear(setsItself ? { ...node, firstGroup: node.firstGroup + 1 } : node);
    this.node(body, again, { ...context, round: { ...context.round, start } });
    if (start >= 0) this.emit(Op.Progress, start, counter, min);
    if (counter >= 0) this.emit(Op.Count, counter);
    if (max > 1) this.emit(Op.Loop, head);
    this.place(exit);
    this.memo(outer);
  }

  /** A lazy repetition of one character has nothing to try where what follows cannot start. */
  private skipAhead(body: Node, follow: Mask, context: Context): void {
    const ranges = rangesOf(body);
    if (ranges === undefined || follow === ANYTHING) return;
    const stops: number[] = [];
    const table = this.tables[this.table(follow)];
    for (let i = 0; i < TEXT_END; i++) if (table[i] !== (stops.length & 1)) stops.push(i);
    if (follow & OTHERS_BIT) stops.push(0x110000);
    const skipped = this.set(intersect(ranges, complement(stops)));
    if (context.memoises) this.emit(Op.MemoRun, skipped, this.point(context), 0, this.table(0n));
    else this.emit(Op.Run, skipped, 0, ENDLESS, -1);
  }

  private clear({ firstGroup, endGroup }: Groups): void {
    for (let register = 2 * firstGroup; register < 2 * endGroup; register++) this.emit(Op.Store, register, -1);
  }

  private look(node: NodeOf<"look">, { captures, memoises }: Context): void {
    const entry = this.registerCount;
    const firstPoint = this.points.length;
    const passed: Label = [];
    this.registerCount += 2;
    // Leave drops the old values of the groups inside along with the choices, so they are put under it.
    if (!memoises) this.clear(node);
    else if (captures && !node.negate && node.endGroup > node.firstGroup) {
      // The position stands in for the groups, so that a repetition around them clears it as it would them.
      this.emit(Op.Save, 2 * node.firstGroup);
      this.deferred.push(node);
    }
    this.emit(Op.Enter, entry);
    if (node.negate) this.branch(passed, Op.Fork);
    const context = { backward: node.behind, certain: false, captures: !memoises, memoises, round: undefined };
    this.node(node.body, ANYTHING, context);
    this.placeExit(firstPoint);
    this.emit(memoises ? Op.Pass : Op.Leave, entry);
    if (node.negate) this.emit(Op.Fail);
    this.place(passed);
  }

  /** The lookaround ends here for its own points. Those of lookarounds inside it have their exits. */
  private placeExit(firstPoint: number): void {
    for (const point of this.points.slice(firstPoint)) if (point.exit < 0) point.exit = this.code.length;
  }

  /** Each is known to pass. The list grows by those inside them. */
  private revisitLooks(context: Context): void {
    const entry = this.registerCount;
    const shared = { height: entry + 2, pointsSeen: entry + 3, written: entry + 4 };
    this.registerCount = shared.written + 2 * (this.parsed.groupCount + 1);
    this.emit(Op.Enter, entry);
    for (const { firstGroup, endGroup, body, behind } of this.deferred) {
      const look = { first: 2 * firstGroup, end: 2 * endGroup, ...shared };
      const index = this.looks.push(look) - 1;
      const firstPoint = this.points.length;
      const skipped: Label = [];
      this.branch(skipped, Op.Revisit, index);
      this.node(body, ANYTHING, { ...context, backward: behind, look });
      this.placeExit(firstPoint);
      this.emit(Op.Keep, index);
      this.place(skipped);
    }
    this.emit(Op.Leave, entry);
  }
}

/** The first node that every match passes. */
function leaderOf(node: Node): Node {
  if (node.kind === "group") return leaderOf(node.body);
  return node.kind === "sequence" && node.items.length > 0 ? leaderOf(node.items[0]) : node;
}

function isAnchored(node: Node): boolean {
  const leader = leaderOf(node);
  if (leader.kind === "choice") return leader.items.every(isAnchored);
  return leader.kind === "assertion" && leader.assertion === Assertion.Start;
}

function startsWithRun(node: Node): boolean {
  const leader = leaderOf(node);
  return leader.kind === "repeat" && leader.max === ENDLESS && leader.greedy && rangesOf(leader.body) !== undefined;
}

/** The longest row of plain characters that every match passes; of equals the last, which says most beside `first`. */
function requiredText(node: Node): string {
  if (node.kind === "unit") return String.fromCharCode(node.unit);
  if (node.kind === "group" || (node.kind === "repeat" && node.min > 0)) return requiredText(node.body);
  if (node.kind !== "sequence") return "";
  let longest = "";
  let row = "";
  for (const item of node.items) {
    const text = requiredText(item);
    row = item.kind === "unit" ? (row + text).slice(-LONGEST_PREFIX) : "";
    if (row.length >= longest.length) longest = row;
    if (text.length >= longest.length) longest = text;
  }
  return longest;
}
