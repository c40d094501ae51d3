/** Builds the tree from regexpp's events. Its own parser would take several times the memory, and cannot be stopped. */

import type { Meter } from "../../heap/meter.ts";
import { Assertion } from "../compile/program.ts";
import { fold, withAllCases } from "../sets/case-folding.ts";
import { type ClassSet, hasString, intersectSets, ofPoints, subtractSets, uniteSets } from "../sets/class-set.ts";
import {
  CODE_POINTS,
  complement,
  DIGITS,
  LINE_ENDS,
  type Ranges,
  SPACES,
  single,
  unite,
  WORD,
} from "../sets/ranges.ts";
import { propertyRanges, propertyTest } from "../sets/unicode.ts";
import { Flag } from "./flags.ts";
import { PatternError, PatternReader } from "./syntax.ts";
import * as tree from "./tree.ts";

/** Ranges and strings that the classes of one pattern may hold or work through. */
export const MAX_CLASS_WORK = 2 ** 22;
/** In code points. The longest that Unicode recommends has ten. */
const LONGEST_EMOJI = 12;
const EMOJI_CHECK_COST = 64;
const CASES_WORK = 1024;
const WITHIN_LINE = complement(LINE_ENDS);
const NO_GROUPS: tree.Groups = { firstGroup: 0, endGroup: 0 };

interface Modifiers {
  readonly ignoreCase: boolean;
  readonly multiline: boolean;
  readonly dotAll: boolean;
}

const flagsOf = ({ ignoreCase, multiline, dotAll }: Modifiers): number =>
  (ignoreCase ? Flag.IgnoreCase : 0) | (multiline ? Flag.Multiline : 0) | (dotAll ? Flag.DotAll : 0);

/** A group that is still open. */
interface Scope {
  flags: number;
  readonly alternatives: tree.Node[];
  items: tree.Node[];
  readonly firstGroup: number;
}

/** A member of a class that is still open. Characters and ranges get their other cases together, at its end. */
type Member = ClassSet | Ranges;

const isRanges = (member: Member): member is Ranges => Array.isArray(member);

export class PatternParser extends PatternReader {
  root!: tree.Node;
  hasReferences = false;
  private readonly unicode: boolean;
  private readonly scopes: Scope[] = [];
  private scope!: Scope;
  /** The groups inside the latest item. */
  private lastGroups = NO_GROUPS;
  private readonly classes: Member[][] = [];
  private classWork = 0;
  private readonly characters = new Map<number, tree.Node>();

  constructor(
    private readonly meter: Meter,
    private readonly flags: number,
  ) {
    super();
    this.unicode = (flags & Flag.CodePoints) !== 0;
  }

  override onPatternEnter(): void {
    super.onPatternEnter();
    this.classWork = 0;
    this.scope = { flags: this.flags, alternatives: [], items: [], firstGroup: 1 };
  }

  onPatternLeave(): void {
    this.root = tree.choice(this.scope.alternatives);
  }

  onAlternativeLeave(): void {
    this.meter.chargeTimeOnly(8);
    this.scope.alternatives.push(tree.sequence(this.scope.items));
    this.scope.items = [];
  }

  onGroupEnter(): void {
    this.scopes.push(this.scope);
    this.scope = { flags: this.scope.flags, alternatives: [], items: [], firstGroup: this.groupCount + 1 };
  }

  onAddModifiers(_start: number, _end: number, modifiers: Modifiers): void {
    this.scope.flags |= flagsOf(modifiers);
  }

  onRemoveModifiers(_start: number, _end: number, modifiers: Modifiers): void {
    this.scope.flags &= ~flagsOf(modifiers);
  }

  onGroupLeave(): void {
    this.closeGroup((body) => body);
  }

  override onCapturingGroupEnter(start: number, name: string | null): void {
    this.onGroupEnter();
    super.onCapturingGroupEnter(start, name);
  }

  onCapturingGroupLeave(): void {
    this.closeGroup((body, groups) => tree.group(groups.firstGroup, body));
  }

  onLookaroundAssertionEnter(): void {
    this.onGroupEnter();
  }

  onLookaroundAssertionLeave(_start: number, _end: number, kind: string, negate: boolean): void {
    this.closeGroup((body, groups) => tree.look(body, kind === "lookbehind", negate, groups));
  }

  onQuantifier(_start: number, _end: number, min: number, max: number, greedy: boolean): void {
    this.add(tree.repeat(this.scope.items.pop() as tree.Node, { min, max, greedy }, this.lastGroups));
  }

  onEdgeAssertion(_start: number, _end: number, kind: "start" | "end"): void {
    const byLine = this.has(Flag.Multiline);
    if (kind === "start") this.add(tree.assertion(byLine ? Assertion.LineStart : Assertion.Start));
    else this.add(tree.assertion(byLine ? Assertion.LineEnd : Assertion.End));
  }

  onWordBoundaryAssertion(_start: number, _end: number, _kind: "word", negate: boolean): void {
    const boundary = this.unicode && this.has(Flag.IgnoreCase) ? Assertion.FoldedBoundary : Assertion.Boundary;
    this.add(tree.assertion(negate ? boundary + 1 : boundary));
  }

  onBackreference(_start: number, _end: number, target: number | string): void {
    this.hasReferences = true;
    this.add(tree.reference(target, this.has(Flag.IgnoreCase)));
  }

  onCharacter(_start: number, _end: number, point: number): void {
    if (this.classes.length > 0) this.addMember(single(point));
    else this.add(this.character(point));
  }

  onAnyCharacterSet(): void {
    this.add(tree.set(this.has(Flag.DotAll) ? [0, CODE_POINTS] : WITHIN_LINE));
  }

  onEscapeCharacterSet(_start: number, _end: number, kind: "digit" | "space" | "word", negate: boolean): void {
    const ranges = kind === "word" ? this.withCases(WORD) : kind === "digit" ? DIGITS : SPACES;
    this.addSet(ofPoints(negate ? complement(ranges) : ranges));
  }

  onUnicodePropertyCharacterSet(
    _start: number,
    _end: number,
    _kind: "property",
    key: string,
    value: string | null,
    negate: boolean,
    hasStrings: boolean,
  ): void {
    const ranges = propertyRanges(value === null ? key : `${key}=${value}`, hasStrings);
    this.meter.checkClock();
    if (hasStrings) {
      const unlisted = { has: propertyTest(key, this.has(Flag.IgnoreCase)), operands: 1 };
      this.addSet({ ...ofPoints(this.withCases(ranges)), unlisted });
    } else if (!negate) this.addSet(ofPoints(this.withCases(ranges)));
    else if (this.has(Flag.UnicodeSets)) this.addSet(ofPoints(complement(this.withCases(ranges))));
    else this.addSet(ofPoints(this.withCases(complement(ranges))));
  }

  override onCharacterClassEnter(): void {
    super.onCharacterClassEnter();
    this.classes.push([]);
  }

  override onCharacterClassLeave(start: number, end: number, negate: boolean): void {
    super.onCharacterClassLeave(start, end, negate);
    const value = this.uniteMembers(this.classes.pop() as Member[]);
    this.addSet(negate ? ofPoints(complement(value.points)) : value);
  }

  onCharacterClassRange(_start: number, _end: number, min: number, max: number): void {
    // Both ends have been added as members, and without the `v` flag so has the hyphen.
    this.classes[this.classes.length - 1].length -= this.has(Flag.UnicodeSets) ? 2 : 3;
    this.addMember([min, max + 1]);
  }

  onClassIntersection(): void {
    this.operate(intersectSets);
  }

  onClassSubtraction(): void {
    this.operate(subtractSets);
  }

  onClassStringDisjunctionEnter(): void {
    this.classes.push([]);
  }

  onClassStringDisjunctionLeave(): void {
    this.addSet(this.uniteMembers(this.classes.pop() as Member[]));
  }

  onStringAlternativeEnter(): void {
    this.classes.push([]);
  }

  onStringAlternativeLeave(): void {
    const characters = this.classes.pop() as Ranges[];
    const text = characters.map(([point]) => String.fromCodePoint(point)).join("");
    const strings = new Set([this.has(Flag.IgnoreCase) ? foldText(text) : text]);
    this.addMember(characters.length === 1 ? characters[0] : { points: [], strings, unlisted: undefined });
  }

  private has(flag: Flag): boolean {
    return (this.scope.flags & flag) !== 0;
  }

  private add(node: tree.Node): void {
    this.meter.chargeTimeOnly(8);
    this.scope.items.push(node);
    this.lastGroups = NO_GROUPS;
  }

  private closeGroup(wrap: (body: tree.Node, groups: tree.Groups) => tree.Node): void {
    const { alternatives, firstGroup } = this.scope;
    const groups = { firstGroup, endGroup: this.groupCount + 1 };
    this.scope = this.scopes.pop() as Scope;
    this.add(wrap(tree.choice(alternatives), groups));
    this.lastGroups = groups;
  }

  private work(amount: number): void {
    this.classWork += amount;
    if (this.classWork > MAX_CLASS_WORK) throw new PatternError("Its character classes are too large");
    this.meter.chargeTimeOnly(amount);
  }

  private withCases(ranges: Ranges): Ranges {
    if (!this.has(Flag.IgnoreCase)) return ranges;
    if (ranges[ranges.length - 1] > 0x80) this.meter.chargeTimeOnly(CASES_WORK);
    return withAllCases(ranges, this.unicode);
  }

  private character(point: number): tree.Node {
    const key = this.has(Flag.IgnoreCase) ? ~point : point;
    let node = this.characters.get(key);
    if (node === undefined) {
      node = this.points(this.withCases(single(point)));
      this.characters.set(key, node);
    }
    return node;
  }

  private points(ranges: Ranges): tree.Node {
    const [point] = ranges;
    const isHalf = this.unicode && point >= 0xd800 && point <= 0xdfff;
    return ranges.length === 2 && ranges[1] === point + 1 && point <= 0xffff && !isHalf
      ? tree.unit(point)
      : tree.set(ranges);
  }

  private addMember(member: Member): void {
    this.work(isRanges(member) ? 1 : 1 + member.points.length / 2 + 4 * member.strings.size);
    this.classes[this.classes.length - 1].push(member);
  }

  private addSet(value: ClassSet): void {
    if (this.classes.length > 0) this.addMember(value);
    else {
      this.work(value.points.length / 2);
      this.add(this.classNode(value));
    }
  }

  private uniteMembers(members: readonly Member[]): ClassSet {
    const sets = members.filter((member): member is ClassSet => !isRanges(member));
    const plain = members.filter(isRanges);
    return uniteSets(plain.length === 0 ? sets : [...sets, ofPoints(this.withCases(unite(plain)))]);
  }

  private operate(operator: (left: ClassSet, right: ClassSet) => ClassSet): void {
    const [left, right] = this.classes[this.classes.length - 1].splice(-2);
    this.addMember(operator(this.uniteMembers([left]), this.uniteMembers([right])));
  }

  /** Longer strings are tried first, then single characters, then the empty string. */
  private classNode(value: ClassSet): tree.Node {
    const strings = [...value.strings].filter((text) => text !== "").map((text) => pointsOf(text));
    strings.sort((a, b) => b.length - a.length);
    const listed = strings.filter((points) => value.unlisted === undefined || points.length > LONGEST_EMOJI);
    const options = listed.map((points) => tree.sequence(points.map((point) => this.character(point))));
    if (value.unlisted !== undefined) options.push(this.shortStrings(value, strings, value.unlisted.operands));
    options.push(this.points(value.points));
    if (value.strings.has("")) options.push(tree.sequence([]));
    return tree.choice(options);
  }

  /** Takes as many characters as could be one of the class's strings, and then fewer until they are. */
  private shortStrings(value: ClassSet, listed: readonly number[][], operands: number): tree.Node {
    const letters = [propertyRanges("Emoji"), propertyRanges("Emoji_Component"), ...listed.flat().map(single)];
    const alphabet = this.withCases(unite(letters));
    this.work(alphabet.length / 2);
    const run = tree.repeat(tree.set(alphabet), { min: 2, max: LONGEST_EMOJI, greedy: true }, NO_GROUPS);
    const ignoreCase = this.has(Flag.IgnoreCase);
    const check = (text: string): boolean => hasString(value, ignoreCase ? foldText(text) : text);
    return tree.checked(run, check, operands * EMOJI_CHECK_COST);
  }
}

const pointsOf = (text: string): number[] => Array.from(text, (character) => character.codePointAt(0) as number);

const foldText = (text: string): string =>
  pointsOf(text)
    .map((point) => String.fromCodePoint(fold(point, true)))
    .join("");
