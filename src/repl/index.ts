/** The REPL without its input and output, for the terminal and the playground. */

export type { Completion } from "./dialect.ts";
export { highlight } from "./highlight.ts";
export { Repl, type ReplFiles, type ReplOptions, type Reply } from "./repl.ts";
export { showValue } from "./values.ts";
export { showView, type View } from "./views.ts";
