/**
 * What the commands, the REPL and the playground need of the engine beyond the public API. They import nothing else from
 * its inside, and no guest value comes out of here. It is not an entry of the package.
 */

export { MAX_STRING } from "../heap/strings.ts";
export type { System } from "../objects/js/realm/host.ts";
export { extensionOf, normalizePath, resolveSpecifier } from "../runtime/modules/specifiers.ts";
export { sizeText } from "../sandbox/marshal/host-errors.ts";
export { nextTurn } from "../sandbox/scheduler/event-loop.ts";
export type { FormatOptions } from "../sandbox/types/error-report.ts";
export { apfl } from "./dialects/apfl.ts";
export { type Completion, completionOf, type Dialect } from "./dialects/dialect.ts";
export { javascript, typescript } from "./dialects/javascript.ts";
export { isGlobalObject } from "./frames.ts";
export { highlight } from "./highlight.ts";
export { withVariablesExported } from "./module-variables.ts";
export {
  advanceAndShow,
  completeIn,
  keepModuleVariables,
  lastCountedMemory,
  limitsOf,
  runAndPrint,
  sourcesIn,
  stopRun,
  timeOfStartedRun,
} from "./runs.ts";
export { shellSandbox } from "./shell.ts";
export { showBytecode, showView, type View } from "./views.ts";
