export type { SourceLanguage as Language } from "./bytecode/code.ts";
export { FormatError } from "./bytecode/stored/format-error.ts";
export type { CpuProfile, CpuProfileNode } from "./machine/cpu-profile.ts";
export type { Crossing, Library, LibraryModule } from "./runtime/libraries/library.ts";
export { guardedFetch } from "./sandbox/guarded-fetch.ts";
export { compile, Program } from "./sandbox/program/program.ts";
export { run, runSync, Sandbox, type Usage } from "./sandbox/sandbox.ts";
export type { ExternalCall, RunState } from "./sandbox/types/advance-result.ts";
export type {
  Breakpoint,
  Completion,
  DebugFrame,
  Debugger,
  DebugListener,
  DebugScope,
  DebugSource,
  DebugStop,
  ErrorStops,
  EvaluateOptions,
  Mirror,
  MirrorProperty,
  Place,
  StopReason,
} from "./sandbox/types/debugging.ts";
export type { FormatOptions } from "./sandbox/types/error-report.ts";
export { type Frame, type Limit, LimitError, ScriptError } from "./sandbox/types/errors.ts";
export {
  blocking,
  type CallContext,
  describeFunction,
  type ExposeClassOptions,
  type Exposed,
  type ExposedClass,
  type ExposeOptions,
  type External,
  expose,
  exposeClass,
  external,
  type HostCall,
  type Opaque,
  opaque,
  Pair,
  withContext,
} from "./sandbox/types/markers.ts";
export type {
  AbortSignalLike,
  AdvanceAsyncOptions,
  AdvanceOptions,
  CompileOptions,
  GuardedFetchOptions,
  InvokeOptions,
  Limits,
  LoadedModule,
  Mode,
  ModuleLoader,
  OneRunOptions,
  RunLimits,
  RunOptions,
  SandboxOptions,
  SourceOptions,
  Step,
  Tier,
  Until,
} from "./sandbox/types/options.ts";
