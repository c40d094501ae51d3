import type { Code } from "../../bytecode/code.ts";

/**
 * A compiled module. All but `code` is plain JSON.
 *
 * Each imported or exported variable lives in a box: an Environment of one slot, which starts UNSET. The linker makes
 * `links`, an Environment of `linkCount` boxes: a new one for each local export, the exporter's own for each import,
 * and one that holds the namespace object for `import * as`.
 *
 * The code is a coroutine. Called with (module, links), it makes the hoisted functions and suspends with its frame.
 * Resuming that frame evaluates the module. If it `awaits`, this gives a promise; if not, it returns or throws.
 */
export interface CompiledModule extends ModuleRecord {
  readonly code: Code;
}

export interface ModuleRecord {
  readonly awaits: boolean;
  readonly linkCount: number;
  /** In source order, without repeats. */
  readonly requests: ModuleRequest[];
  readonly imports: ImportEntry[];
  /** Several may share a link. */
  readonly localExports: LocalExport[];
  readonly indirectExports: IndirectExport[];
  /** The requests of `export * from`. */
  readonly starExports: number[];
}

/** Of `import defer` and `import source`. */
export type Phase = "defer" | "source";

export interface ModuleRequest {
  readonly specifier: string;
  readonly phase?: Phase;
  /** Sorted by key. */
  readonly attributes: [key: string, value: string][];
  /** In the source, for errors. */
  readonly offset: number;
}

export interface ImportEntry {
  /** An index into `requests`. */
  readonly request: number;
  /** Null for the namespace. */
  readonly importName: string | null;
  readonly link: number;
  readonly offset: number;
  /** Its only use is TypeScript's `export default name`, so it may be a type. */
  readonly mayBeType?: true;
}

export interface LocalExport {
  readonly exportName: string;
  readonly link: number;
  /** An index into `imports`. The export exists only if that import turns out to be a value. */
  readonly onlyWith?: number;
}

export interface IndirectExport {
  readonly exportName: string;
  readonly request: number;
  /** Null for the namespace. */
  readonly importName: string | null;
  readonly offset: number;
}
