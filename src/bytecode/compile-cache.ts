/**
 * Compiled sources, shared by all sandboxes of a process.
 *
 * Whether a source was found here must show in nothing but time. So an entry keeps the compiler's charges, and a hit
 * makes them again one by one, with the same places to stop in between. And since a census and a snapshot tell code
 * apart by identity, a sandbox gets an entry's own `Code` only once, and after that a copy, as if it had compiled again.
 *
 * Most texts are compiled once and never again, so one is kept only when it comes for the second time.
 */

import { type Code, copyOfCode, withNested } from "./code.ts";
import { type Budget, type Compilation, complete } from "./source.ts";

/** Of sources from the host. Text that scripts have made has a share of its own, so that it cannot push those out. */
const MAX_HOST_BYTES = 64 * 2 ** 20;
const MAX_SCRIPT_BYTES = 8 * 2 ** 20;
const BYTES_PER_ENTRY = 8192;
const BYTES_PER_NUMBER = 8;
const BYTES_PER_FUNCTION = 600;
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

export interface CompileRequest {
  readonly text: string;
  /** All else that the outcome or its charges depend on. */
  readonly settings: readonly (string | boolean)[];
  readonly isMadeByScript?: boolean;
  /** For apfl, whose code depends on which names the sandbox has bound. An entry must have had the same answers. */
  readonly isBound?: (name: string) => boolean;
  /** Keeps the outcome too, whatever its size. All requests that name it must have the same text. */
  readonly pinned?: PinnedEntries;
}

/** It must use the text and `isBound` that it is given. What it throws is not cached. */
type Compile<T> = (text: string, budget: Budget, isBound: (name: string) => boolean) => T;

/** By their settings. */
export type PinnedEntries = Map<string, Entry>;

interface Entry {
  readonly serial: number;
  readonly compiled: HasCode;
  /** Rows of (Effect, amount). */
  readonly effects: readonly number[];
  /** What `isBound` has said. */
  readonly answers: ReadonlyMap<string, boolean> | undefined;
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

interface Row {
  readonly key: string;
  readonly entry: Entry;
  usedAt: number;
}

/** Entries by their settings and text, the least recently used first. */
class Store {
  private readonly rows = new Map<string, Row>();
  /** By the hash of a key: when it was last compiled. */
  private readonly seen = new Map<number, number>();
  private clock = 0;
  private bytes = 0;

  constructor(private readonly maxBytes: number) {}

  get(key: string): Entry | undefined {
    const row = this.rows.get(key);
    if (row === undefined) return undefined;
    row.usedAt = ++this.clock;
    // The caller's key would be a second copy of the text.
    this.rows.delete(row.key);
    this.rows.set(row.key, row);
    return row.entry;
  }

  /** Notes that a key has been compiled. Gives the time before this one, if there was one. */
  see(key: string): number | undefined {
    const hash = hashOf(key);
    const seenAt = this.seen.get(hash);
    if (this.seen.size >= MAX_SEEN) this.seen.clear();
    this.seen.set(hash, ++this.clock);
    return seenAt;
  }

  takes(bytes: number): boolean {
    return bytes <= this.maxBytes / 2;
  }

  /** It drops only what has not been used since `seenAt`. Else a cycle of sources that do not all fit would never hit. */
  offer(key: string, entry: Entry, seenAt: number): void {
    if (!this.takes(entry.bytes)) return;
    this.remove(key);
    for (const oldest of this.rows.values()) {
      if (this.bytes + entry.bytes <= this.maxBytes) break;
      if (oldest.usedAt > seenAt) return;
      this.remove(oldest.key);
    }
    this.bytes += entry.bytes;
    this.rows.set(key, { key, entry, usedAt: this.clock });
  }

  private remove(key: string): void {
    this.bytes -= this.rows.get(key)?.entry.bytes ?? 0;
    this.rows.delete(key);
  }
}

const hostSources = new Store(MAX_HOST_BYTES);
const scriptSources = new Store(MAX_SCRIPT_BYTES);

/** One request. If that has no entry, it stands between the compiler and the budget, and records what passes. */
class Lookup implements Budget {
  readonly effects: number[] = [];
  private answers: Map<string, boolean> | undefined = undefined;
  private reserved = 0;
  private readonly store: Store | undefined;
  private readonly prefix: string;
  private readonly key: string;

  constructor(
    private readonly request: CompileRequest,
    private readonly budget: Budget,
    isShared: boolean,
  ) {
    const store = request.isMadeByScript ? scriptSources : hostSources;
    this.store = isShared && store.takes(2 * request.text.length) ? store : undefined;
    // No JSON text of a list is the start of another.
    this.prefix = JSON.stringify(request.settings);
    this.key = this.prefix + request.text;
  }

  find(): Entry | undefined {
    const { pinned, isBound } = this.request;
    const entry = pinned?.get(this.prefix) ?? this.store?.get(this.key);
    if (entry === undefined) return undefined;
    for (const [name, answer] of entry.answers ?? []) if (isBound?.(name) !== answer) return undefined;
    this.pin(entry);
    return entry;
  }

  record<T>(compile: Compile<T>): T {
    // The key is a copy, so the code cannot keep alive a longer text that this one was cut from.
    const isCopied = this.store !== undefined || this.request.isMadeByScript;
    const text = isCopied ? this.key.slice(this.prefix.length) : this.request.text;
    return compile(text, this, (name) => {
      const answer = this.request.isBound?.(name) === true;
      this.answers ??= new Map();
      this.answers.set(name, answer);
      return answer;
    });
  }

  charge(steps: number): void {
    this.budget.charge(steps);
    this.effects.push(Effect.Charge, steps);
  }

  reserve(bytes: number): void {
    this.budget.reserve(bytes);
    this.effects.push(Effect.Reserve, bytes);
    this.reserved += bytes;
  }

  chargeTimeOnly(amount: number): void {
    this.budget.chargeTimeOnly(amount);
  }

  /** Gives the new entry, unless nothing is going to hold it. */
  keep(compiled: HasCode): Entry | undefined {
    const { store, key, effects, answers } = this;
    const seenAt = store?.see(key);
    if (seenAt === undefined && this.request.pinned === undefined) return undefined;
    const { code } = compiled;
    // Without `codeBytes`, no function waits for its body. The interpreter's form takes as much again.
    const codeBytes = 2 * (code.source.codeBytes ?? withNested(code).size * BYTES_PER_FUNCTION);
    const bytes = BYTES_PER_ENTRY + 2 * key.length + effects.length * BYTES_PER_NUMBER + this.reserved + codeBytes;
    const entry = { serial: ++lastSerial, compiled, effects, answers, bytes };
    if (seenAt !== undefined) store?.offer(key, entry, seenAt);
    this.pin(entry);
    return entry;
  }

  private pin(entry: Entry): void {
    const { pinned } = this.request;
    if (pinned === undefined || pinned.has(this.prefix)) return;
    if (pinned.size >= MAX_PINNED) pinned.clear();
    pinned.set(this.prefix, entry);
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

  compile<T extends HasCode>(request: CompileRequest, budget: Budget, compile: Compile<T>): T {
    const lookup = new Lookup(request, budget, this.isShared);
    const entry = lookup.find();
    if (entry === undefined) return this.keep(lookup, lookup.record(compile));
    complete(replay(entry.effects, budget));
    return this.take(entry) as T;
  }

  *compileInParts(request: CompileRequest, budget: Budget, compile: Compile<Compilation<Code>>): Compilation<Code> {
    const lookup = new Lookup(request, budget, this.isShared);
    const entry = lookup.find();
    if (entry !== undefined) {
      yield* replay(entry.effects, budget);
      return this.take(entry).code;
    }
    const compilation = lookup.record(compile);
    for (;;) {
      const step = compilation.next();
      if (step.done) return this.keep(lookup, { code: step.value }).code;
      lookup.effects.push(Effect.Yield, 0);
      yield;
    }
  }

  private keep<T extends HasCode>(lookup: Lookup, compiled: T): T {
    const entry = lookup.keep(compiled);
    return entry === undefined ? compiled : (this.take(entry) as T);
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

function* replay(effects: readonly number[], budget: Budget): Compilation<void> {
  for (let at = 0; at < effects.length; at += 2) {
    if (effects[at] === Effect.Charge) budget.charge(effects[at + 1]);
    else if (effects[at] === Effect.Reserve) budget.reserve(effects[at + 1]);
    else yield;
  }
}
