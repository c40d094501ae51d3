/** The tools of a code mode, indexed once, so that no run does work in proportion to their number. */

import { distance } from "fastest-levenshtein";
import { memberText, type Parser, parserOf } from "./schema.ts";
import type { Tool, Tools } from "./types.ts";

const MAX_GROUP_DEPTH = 8;
const LONGEST_COMPARED_NAME = 200;
const WEIGHT_OF_NAME = 2;
/** A match is left out if it scores less than this share of the best one. */
const MIN_SHARE = 0.4;

export class Entry {
  readonly name: string;
  private parser: Parser | undefined;

  constructor(
    readonly path: readonly string[],
    readonly tool: Tool,
  ) {
    this.name = path.join(".");
  }

  parse(json: string): Promise<unknown> {
    this.parser ??= parserOf(this.tool.inputSchema);
    return this.parser(json);
  }
}

/** Tells a tool that cannot run from a group, whose members may have any names. */
const lacksExecute = ({ description, inputSchema }: Tool): boolean =>
  typeof description === "string" || (inputSchema !== undefined && typeof (inputSchema as Tool).execute !== "function");

export const accessText = (path: readonly string[]): string => `tools${path.map(memberText).join("")}`;

/** Splits camel case too, and drops the ends of plurals. */
const wordsOf = (text: string): string[] =>
  (text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").match(/[\p{L}\p{N}]+/gu) ?? []).map((word) =>
    word
      .toLowerCase()
      .replace(/(?<=..)ies$/, "y")
      .replace(/(?<=ch|sh|x|ss)es$|(?<=..[^s])s$/, ""),
  );

export class Toolbox {
  readonly entries: Entry[] = [];
  /** For the guest, by the JSON of a path: `true` for a tool, and the names in a group. */
  readonly outline: Record<string, true | string[]> = {};
  private readonly byPath = new Map<string, Entry>();
  private index: Map<string, Map<Entry, number>> | undefined;

  constructor(tools: Tools) {
    this.addGroup(tools, []);
  }

  private addGroup(group: unknown, path: string[]): void {
    const isRecord = typeof group === "object" && group !== null && !Array.isArray(group);
    if (!isRecord || (path.length > 0 && lacksExecute(group))) {
      throw new TypeError(`${accessText(path)} must be a tool with an execute function, or a record of tools`);
    }
    if (path.length > MAX_GROUP_DEPTH)
      throw new TypeError(`${accessText(path)} is over ${MAX_GROUP_DEPTH} groups deep`);
    this.outline[JSON.stringify(path)] = Object.keys(group);
    for (const [name, member] of Object.entries(group)) {
      const inner = [...path, name];
      if (typeof member?.execute !== "function") this.addGroup(member, inner);
      else {
        const [key, entry] = [JSON.stringify(inner), new Entry(inner, member)];
        this.entries.push(entry);
        this.byPath.set(key, entry);
        this.outline[key] = true;
      }
    }
  }

  /** `key` is the JSON of a path. */
  get(key: string): Entry {
    const entry = this.byPath.get(key);
    if (entry === undefined) throw new TypeError(`There is no tool ${key}`);
    return entry;
  }

  /** Says that there is nothing at the path, and names the nearest tool or group. */
  hintFor(path: string[]): string {
    const plain = (names: string[]): string =>
      names
        .join("")
        .toLowerCase()
        .replace(/[-_. ]/g, "")
        .slice(0, LONGEST_COMPARED_NAME);
    const [whole, last] = [plain(path), plain(path.slice(-1))];
    let [nearest, least] = ["", Infinity];
    for (const key in this.outline) {
      const other: string[] = JSON.parse(key);
      if (other.every((name, index) => name === path[index])) continue;
      // The name may be right and the group wrong.
      const cost = Math.min(distance(whole, plain(other)), distance(last, plain(other.slice(-1))) + 1);
      if (cost < least) [nearest, least] = [accessText(other), cost];
    }
    return `There is no ${accessText(path)}.${nearest && ` Did you mean ${nearest}?`}`;
  }

  /** The best matches first. A word counts for more the rarer it is, and for more in a name than in a description. */
  search(query: string, limit: number): Entry[] {
    this.index ??= this.makeIndex();
    const scores = new Map<Entry, number>();
    for (const word of new Set(wordsOf(query))) {
      const known = this.index.has(word) ? [word] : [...this.index.keys()].filter((each) => areAkin(each, word));
      const weights = new Map(known.flatMap((each) => [...(this.index?.get(each) ?? [])]));
      const rarity = Math.log(1 + this.entries.length / weights.size);
      for (const [entry, weight] of weights) scores.set(entry, (scores.get(entry) ?? 0) + weight * rarity);
    }
    if (query.trim() === "" || query.trim() === "*") return this.entries.slice(0, limit);
    const ranked = [...scores].sort(([a, first], [b, second]) => second - first || a.name.length - b.name.length);
    return ranked.slice(0, limit).flatMap(([entry, score]) => (score >= MIN_SHARE * ranked[0][1] ? entry : []));
  }

  private makeIndex(): Map<string, Map<Entry, number>> {
    const index = new Map<string, Map<Entry, number>>();
    for (const entry of this.entries) {
      const add = (text: string, weight: number): void => {
        for (const word of wordsOf(text)) index.set(word, (index.get(word) ?? new Map()).set(entry, weight));
      };
      add(entry.tool.description ?? "", 1);
      add(entry.name, WEIGHT_OF_NAME);
    }
    return index;
  }
}

/** Such as "repo" and "repository". */
const areAkin = (a: string, b: string): boolean =>
  Math.min(a.length, b.length) >= 4 && (a.startsWith(b) || b.startsWith(a));
