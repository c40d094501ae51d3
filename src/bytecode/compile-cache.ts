/**
 * Compiled sources, shared by all sandboxes of a process.
 *
 * Whether a source was found here must show in nothing but time. So an entry keeps the compiler's charges, and a hit
 * makes them again one by one, with the same places to stop in between. And since a census and a snapshot tell code
 * apart by identity, a sandbox gets an entry's own `Code` only once, and after that a copy, as if it had compiled again.
 *
 * Most texts are compiled once and never again, so one is kept only when it comes for the second time.
 */

import { type Code, copyOfCode } from "./code.ts";
import { type Budget, type Compilation, complete } from "./source.ts";

/** Of sources from the host. Text that scripts have made has a share of its own, so that it cannot push those out. */
const MAX_HOST_BYTES = 64 * 2 ** 20;
const MAX_SCRIPT_BYTES = 8 * 2 ** 20;
const BYTES_PER_ENTRY = 8192;
const BYTES_PER_NUMBER = 8;
const MAX_SEEN = 16_384;
const MAX_TAKEN = 8192;
const HASHED_CHARACTERS = 4096;
/** One source under ever new names would otherwise fill the host. */
const MAX_PINNED = 4;

/** What a compiler does that a sandbox can notice. */
const enum Effect {
  Charge,
  Reserve,
  Yield,
}

interface HasCode {
  readonly code: Code;
}

export interface CompileRequest<T> {
  readonly text: string;
  /** All else that the outcome or its charges depend on. */
  readonly settings: readonly (string | boolean)[];
  readonly isMadeByScript?: boolean;
  /** For what only compiling finds out that it depends on: whether an earlier outcome is right for this sandbox. */
  readonly fits?: (compiled: T) => boolean;
  /** Keeps the outcome too, whatever its size. All requests that name it must have the same text. */
  readonly pinned?: PinnedEntries;
}

/** By their settings. */
export type PinnedEntries = Map<string, Entry>;

interface Entry {
  readonly serial: number;
  readonly compiled: HasCode;
  /** Rows of (Effect, amount). */
  readonly effects: readonly number[];
  /** Mostly what the compiler reserved, which is about what its trees take. */
  readonly bytes: number;
}

let lastSerial = 0;

/** It skips through a long text. Texts that it confuses are merely kept sooner. */
function hashOf(text: string): number {
  const stride = Math.ceil(text.length / HASHED_CHARACTERS);
  let hash = text.length;
  for (let at = 0; at < text.length; at += stride) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) & 0x3fffffff;
  return hash;
}

/** Entries by their settings and text. The least recently used goes first. */
class Store {
  private readonly entries = new Map<string, { readonly key: string; readonly entry: Entry }>();
  private readonly seen = new Set<number>();
  private bytes = 0;

  constructor(private readonly maxBytes: number) {}

  get(key: string): Entry | undefined {
    const row = this.entries.get(key);
    if (row === undefined) return undefined;
    // The caller's key would be a second copy of the text.
    this.entries.delete(row.key);
    this.entries.set(row.key, row);
    return row.entry;
  }

  /** Whether the key has come before, which it then has. */
  hasSeen(key: string): boolean {
    const hash = hashOf(key);
    if (this.seen.has(hash)) return true;
    if (this.seen.size >= MAX_SEEN) this.seen.clear();
    this.seen.add(hash);
    return false;
  }

  takes(bytes: number): boolean {
    return bytes <= this.maxBytes / 2;
  }

  add(key: string, entry: Entry): void {
    if (!this.takes(entry.bytes)) return;
    this.remove(key);
    this.bytes += entry.bytes;
    for (const oldest of this.entries.keys()) {
      if (this.bytes <= this.maxBytes) break;
      this.remove(oldest);
    }
    this.entries.set(key, { key, entry });
  }

  private remove(key: string): void {
    this.bytes -= this.entries.get(key)?.entry.bytes ?? 0;
    this.entries.delete(key);
  }
}

const hostSources = new Store(MAX_HOST_BYTES);
const scriptSources = new Store(MAX_SCRIPT_BYTES);

class Recorder implements Budget {
  readonly effects: number[] = [];
  reserved = 0;

  constructor(private readonly budget: Budget) {}

  charge(steps: number): void {
    this.budget.charge(steps);
    this.effects.push(Effect.Charge, steps);
  }

  reserve(bytes: number): void {
    this.budget.reserve(bytes);
    this.effects.push(Effect.Reserve, bytes);
    this.reserved += bytes;
  }
}

/** One sandbox's way to the shared entries. */
export class CompileCache {
  /** The entries whose own code the sandbox may hold: those with these serials, and all up to `takenUpTo`. */
  private taken: Set<number> | undefined;
  private takenUpTo: number;

  /** Unless `isShared`, it uses only pinned entries. A fork holds the code that its `parent` does. */
  constructor(
    private readonly isShared: boolean,
    parent?: CompileCache,
  ) {
    this.taken = parent?.taken && new Set(parent.taken);
    this.takenUpTo = parent?.takenUpTo ?? 0;
  }

  /** `compile` must use the text that it is given. What it throws is not cached. */
  compile<T extends HasCode>(
    request: CompileRequest<T>,
    budget: Budget,
    compile: (text: string, budget: Budget) => T,
  ): T {
    return complete(this.compileInParts(request, budget, (text, recorder) => inOnePart(compile, text, recorder)));
  }

  *compileInParts<T extends HasCode>(
    { text, settings, isMadeByScript, fits, pinned }: CompileRequest<T>,
    budget: Budget,
    compile: (text: string, budget: Budget) => Compilation<T>,
  ): Compilation<T> {
    const shared = isMadeByScript ? scriptSources : hostSources;
    const store = this.isShared && shared.takes(2 * text.length) ? shared : undefined;
    // No JSON text of a list is the start of another.
    const prefix = JSON.stringify(settings);
    const key = prefix + text;
    let entry = pinned?.get(prefix) ?? store?.get(key);
    if (entry !== undefined && fits?.(entry.compiled as T) !== false) yield* replay(entry.effects, budget);
    else {
      const recorder = new Recorder(budget);
      const { effects } = recorder;
      // The key is a copy, so an entry cannot keep alive a longer text that this one was cut from.
      const compilation = compile(store === undefined ? text : key.slice(prefix.length), recorder);
      let step = compilation.next();
      for (; !step.done; step = compilation.next()) {
        effects.push(Effect.Yield, 0);
        yield;
      }
      const isKept = store?.hasSeen(key) === true;
      if (!isKept && pinned === undefined) return step.value;
      const bytes = BYTES_PER_ENTRY + 2 * key.length + effects.length * BYTES_PER_NUMBER + recorder.reserved;
      entry = { serial: ++lastSerial, compiled: step.value, effects, bytes };
      if (isKept) store.add(key, entry);
    }
    if (pinned !== undefined && !pinned.has(prefix)) {
      if (pinned.size >= MAX_PINNED) pinned.clear();
      pinned.set(prefix, entry);
    }
    return this.take(entry) as T;
  }

  private take({ serial, compiled }: Entry): HasCode {
    this.taken ??= new Set();
    if (serial <= this.takenUpTo || this.taken.has(serial)) return { ...compiled, code: copyOfCode(compiled.code) };
    if (this.taken.add(serial).size >= MAX_TAKEN) {
      this.taken = undefined;
      this.takenUpTo = lastSerial;
    }
    return compiled;
  }
}

/** Not nested in its caller: each new generator function gets a map in V8's old generation, which keeps its sandbox alive. */
// biome-ignore lint/correctness/useYield: it is a compilation of one part
function* inOnePart<T>(compile: (text: string, budget: Budget) => T, text: string, budget: Budget): Compilation<T> {
  return compile(text, budget);
}

function* replay(effects: readonly number[], budget: Budget): Compilation<void> {
  for (let at = 0; at < effects.length; at += 2) {
    if (effects[at] === Effect.Charge) budget.charge(effects[at + 1]);
    else if (effects[at] === Effect.Reserve) budget.reserve(effects[at + 1]);
    else yield;
  }
}
