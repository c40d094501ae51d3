/**
 * Compiled patterns, shared by all sandboxes. Whether a pattern is here must not show in steps or counted bytes, so
 * compiling is charged by the length of the source alone, and programs have a cap of their own.
 */

import type { Meter } from "../../heap/meter.ts";
import { Flag } from "../syntax/flags.ts";
import { isPlainlyValid } from "../syntax/quick-check.ts";
import { describeError } from "../syntax/syntax.ts";
import { compileProgram } from "./compiler.ts";
import type { CacheEntry, Program } from "./program.ts";

export const MAX_CACHED_PATTERN_BYTES = 2 ** 25;
/** The host hashes a long key by its length alone, and a hot program also holds a generated function. */
const MAX_CACHED_PATTERNS = 1024;
const COMPILE_STEPS = 16;
const MATCHING_FLAGS = Flag.IgnoreCase | Flag.Multiline | Flag.DotAll | Flag.CodePoints | Flag.Linear;

const entries = new Map<string, CacheEntry>();
let cachedBytes = 0;

const keyOf = (source: string, flags: number): string => String.fromCharCode(flags & MATCHING_FLAGS) + source;

/** Like `findEntry`, but undefined for a valid pattern whose compiling can wait until it is used. */
export function checkPattern(meter: Meter, source: string, flags: number): CacheEntry | string | undefined {
  return (
    entries.get(keyOf(source, flags)) ?? (isPlainlyValid(source, flags) ? undefined : findEntry(meter, source, flags))
  );
}

/** The entry with the program, or the message of the syntax error. It costs no steps. */
export function findEntry(meter: Meter, source: string, flags: number): CacheEntry | string {
  const key = keyOf(source, flags);
  meter.chargeTimeOnly(source.length);
  let entry = entries.get(key);
  if (entry !== undefined) return entry;
  let program: Program;
  try {
    // The key is a copy, so the program cannot keep alive a long text that the source was cut from.
    program = compileProgram(meter, key.slice(1), flags);
  } catch (error) {
    return describeError(error, source, flags);
  }
  cachedBytes += program.bytes;
  for (const [oldKey, old] of entries) {
    if (cachedBytes <= MAX_CACHED_PATTERN_BYTES && entries.size < MAX_CACHED_PATTERNS) break;
    cachedBytes -= (old.program as Program).bytes;
    old.program = undefined;
    entries.delete(oldKey);
  }
  entry = { program };
  entries.set(key, entry);
  return entry;
}

/** Undefined if the pattern has back-references, or its linear program would be too large. It costs no steps. */
export function linearProgramOf(meter: Meter, program: Program): Program | undefined {
  if (program.linear !== null && program.linear?.program === undefined) {
    const entry = findEntry(meter, program.source, program.flags | Flag.Linear);
    program.linear = typeof entry === "string" ? null : entry;
  }
  return program.linear?.program;
}

export function chargeCompiling(meter: Meter, source: string): void {
  meter.charge(COMPILE_STEPS + source.length);
}

/** The program, for use at once, or the message of the syntax error. */
export function compilePattern(meter: Meter, source: string, flags: number): Program | string {
  chargeCompiling(meter, source);
  const entry = findEntry(meter, source, flags);
  return typeof entry === "string" ? entry : (entry.program as Program);
}
