export { FormatError } from "./bytecode/stored/format-error.ts";
export type { Library, LibraryModule } from "./runtime/libraries/library.ts";
export { compile, Program } from "./sandbox/program/program.ts";
export { run, runSync, Sandbox, type Usage } from "./sandbox/sandbox.ts";
export type { ExternalCall, RunState } from "./sandbox/types/advance-result.ts";
export { type Frame, type Limit, LimitError, ScriptError } from "./sandbox/types/errors.ts";
export { blocking, type External, external, type Opaque, opaque, Pair } from "./sandbox/types/markers.ts";
export type {
  AbortSignalLike,
  AdvanceAsyncOptions,
  AdvanceOptions,
  CompileOptions,
  InvokeOptions,
  Language,
  Limits,
  LoadedModule,
  Mode,
  ModuleLoader,
  OneRunOptions,
  RunLimits,
  RunOptions,
  SandboxOptions,
  SourceOptions,
  Tier,
  Until,
} from "./sandbox/types/options.ts";
