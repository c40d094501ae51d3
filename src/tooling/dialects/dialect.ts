import type { Source, SourceLanguage } from "../../bytecode/code.ts";
import { makeSource, SourceError } from "../../bytecode/source.ts";
import type { Value } from "../../heap/cell.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { AbortSignalLike } from "../../sandbox/types/options.ts";

export interface Completion {
  /** The end of the line, which each match would replace. */
  readonly prefix: string;
  /** Sorted. */
  readonly matches: string[];
}

/** The variables of a stopped frame, which hide the top-level ones. */
export type Locals = ReadonlyMap<string, Value>;

export interface Entry {
  readonly text: string;
  readonly filename: string;
  readonly colors: boolean;
  readonly signal: AbortSignalLike | undefined;
}

/** What the REPL needs of a language. */
export interface Dialect {
  readonly prompt: string;
  /** Whether more lines could make it a program. */
  isIncomplete(text: string): boolean;
  /** The source that an input stands for. */
  asEntered(text: string): string;
  /** Gives the text of the value, or undefined if it is not worth showing. */
  evaluate(sandbox: Sandbox, entry: Entry): Promise<string | undefined>;
  /** It runs no guest code. */
  complete(realm: Realm, line: string, locals: Locals): Completion;
}

export const sourceOf = (text: string, language: SourceLanguage): Source => makeSource(text, "", language);

/** What `parse` gives, or the syntax error that it throws. */
export function attempt<T>(parse: () => T): T | SourceError {
  try {
    return parse();
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}

export function completionOf(prefix: string, names: Iterable<string>): Completion {
  return { prefix, matches: [...new Set(names)].filter((name) => name.startsWith(prefix)).sort() };
}
