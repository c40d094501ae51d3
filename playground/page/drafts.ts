/**
 * The user's programs, kept in the browser. Each has a key of its own, and only an edit of that very program writes to
 * it. So an example, a link, a snapshot or another tab never takes the place of one.
 */

import type { Breakpoint } from "../../src/index.ts";
import { FILENAMES, isSameProgram, type Program } from "../protocol.ts";
import { EXAMPLES } from "./examples.ts";
import { browserStore, tabStore } from "./storage.ts";

const KEY_PREFIX = "draft";
const OPEN_DRAFT = "open";

/** A program with all that the editor shows of it. */
export interface Work extends Program {
  readonly breakpoints: readonly Breakpoint[];
}

interface StoredWork extends Work {
  /** When it was last written. */
  readonly time: number;
}

const isBreakpoint = (value: Breakpoint | null): boolean =>
  Number.isInteger(value?.line) && typeof (value?.condition ?? "") === "string";

function checked(stored: unknown): StoredWork | undefined {
  const { language, text, node, breakpoints, time } = (stored ?? {}) as StoredWork;
  if (!Object.hasOwn(FILENAMES, language) || typeof text !== "string") return undefined;
  const valid = Array.isArray(breakpoints) ? breakpoints.filter(isBreakpoint) : [];
  return { language, text, node: node === true, breakpoints: valid, time: Number(time) || 0 };
}

const read = (key: string): StoredWork | undefined => checked(browserStore.read(key));

const newKey = (): string => `${KEY_PREFIX}.${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;

const isWorthKeeping = (program: Program): boolean =>
  program.text.trim() !== "" && !EXAMPLES.some((example) => isSameProgram(example, program));

export class Draft {
  /** `work` is what this tab last saw of it. */
  private constructor(
    public key: string,
    public work: StoredWork,
  ) {}

  /** The latest first. */
  static all(): Draft[] {
    const keys = browserStore.keys().filter((key) => key.startsWith(KEY_PREFIX));
    const drafts = keys.flatMap((key) => {
      const work = read(key);
      return work !== undefined && isWorthKeeping(work) ? new Draft(key, work) : [];
    });
    return drafts.sort((a, b) => b.work.time - a.work.time);
  }

  /** The draft that holds this program, or else a new one, which is stored from its first edit on. */
  static of(program: Program): Draft {
    const { language, text, node } = program;
    const known = Draft.all().find(({ work }) => isSameProgram(work, program));
    return known ?? new Draft(newKey(), { language, text, node, breakpoints: [], time: 0 });
  }

  /** What this tab showed before a reload, or else the latest. */
  static last(): Draft | undefined {
    const open = tabStore.read(OPEN_DRAFT) as { key: unknown } | null;
    const work = checked(open);
    if (work === undefined || typeof open?.key !== "string") return Draft.all()[0];
    const stored = read(open.key);
    return new Draft(open.key, stored !== undefined && stored.time > work.time ? stored : work);
  }

  get isKept(): boolean {
    return read(this.key) !== undefined;
  }

  /** Makes it the one that a reload shows. */
  markOpen(): void {
    tabStore.write(OPEN_DRAFT, { ...this.work, key: this.key });
  }

  /** Gives false if the browser refuses to keep it. */
  save(work: Work): boolean {
    const stored = read(this.key);
    // Another tab has changed it, so from here on there are two programs.
    if (stored !== undefined && stored.time > this.work.time && !isSameProgram(stored, this.work)) this.key = newKey();
    this.work = { ...work, time: Date.now() };
    this.markOpen();
    const isWanted = isWorthKeeping(work);
    return browserStore.write(this.key, isWanted ? this.work : null) || !isWanted;
  }
}
