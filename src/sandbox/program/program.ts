import type { SourceLanguage } from "../../bytecode/code.ts";
import { SourceError, writtenIn } from "../../bytecode/source.ts";
import { Halt, Meter } from "../../heap/meter.ts";
import { NO_LIMITS, RunBudget, withRunLimits } from "../../heap/run-budget.ts";
import { haltError, syntaxError } from "../marshal/host-errors.ts";
import type { CompileOptions } from "../types/options.ts";
import { checkBytes, checkCompileOptions, wrongValue } from "../types/validation.ts";
import { type Compiled, compileSource, sourceOf } from "./compile.ts";
import { programFromBytes, programToBytes } from "./serialize.ts";

/** `Uint8Array<ArrayBuffer>`, which a `Response` takes as a body, spelt so that TypeScript before 5.7 reads it too. */
export type StoredBytes = ReturnType<Uint8Array["slice"]>;

let programOf: (compiled: Compiled) => Program;

/** @internal */
export let compiledOf: (program: Program) => Compiled;

/** A compiled source, from `compile`. It can stand wherever a source can, in any number of sandboxes. */
export class Program {
  readonly #compiled: Compiled;

  private constructor(compiled: unknown) {
    if (typeof compiled !== "object") throw new TypeError("A Program comes from compile() or Program.fromBytes()");
    this.#compiled = compiled as Compiled;
  }

  static {
    // The bundler would rename a class that names itself in its body.
    programOf = (compiled) => new this(compiled);
    compiledOf = (program) => program.#compiled;
  }

  /** Loads what `toBytes` gave, in this release or an earlier one. Throws a `FormatError` for anything else. */
  static fromBytes(bytes: Uint8Array | ArrayBuffer): Program {
    return programOf(programFromBytes(checkBytes(bytes)));
  }

  get language(): SourceLanguage {
    return writtenIn(this.#compiled.code.source);
  }

  get filename(): string {
    return this.#compiled.code.source.filename;
  }

  /** The bytecode, with the source text that traces need. */
  toBytes(): StoredBytes {
    return programToBytes(this.#compiled) as StoredBytes;
  }
}

/** Compiles a source once, for many runs. A syntax error is a `ScriptError`. */
export function compile(source: string, options?: CompileOptions): Program {
  const checked = checkCompileOptions(options);
  if (typeof source !== "string") throw wrongValue("The source", "a string", source);
  const { limits = {} } = checked;
  const meter = new Meter();
  meter.enter(new RunBudget(withRunLimits(NO_LIMITS, limits)));
  meter.memoryLimit = limits.memory ?? Infinity;
  // There is no heap to count: all that the compiler reserves is taken to be alive.
  meter.countVisible = () => meter.estimate;
  meter.settle(0);
  try {
    return programOf(compileSource(sourceOf(source, checked, meter), checked.mode, meter));
  } catch (error) {
    if (error instanceof SourceError) throw syntaxError(error);
    throw error instanceof Halt ? haltError(error, limits) : error;
  }
}
