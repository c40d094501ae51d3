export { FormatError } from "./bytecode/stored/format-error.ts";
export { type Frame, type Limit, LimitError, ScriptError } from "./sandbox/errors.ts";
export { blocking, type External, external, type Opaque, opaque, Pair } from "./sandbox/markers.ts";
export type {
  AbortSignalLike,
  AdvanceOptions,
  CompileOptions,
  InvokeOptions,
  Language,
  Limits,
  Mode,
  ModuleLoader,
  OneRunOptions,
  RunLimits,
  RunOptions,
  SandboxOptions,
  SourceOptions,
  Tier,
} from "./sandbox/options.ts";
export { compile, Program } from "./sandbox/program.ts";
export type { ExternalCall, RunState } from "./sandbox/run-state.ts";
export { run, runSync, Sandbox, type Usage } from "./sandbox/sandbox.ts";
