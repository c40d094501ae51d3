import apflMandelbrot from "../../examples/mandelbrot.apfl?raw";
import quine from "../../examples/quine.apfl?raw";
import asyncTimers from "../examples/async-timers.js?raw";
import closedWorld from "../examples/closed-world.js?raw";
import debugging from "../examples/debugging.js?raw";
import apflErrors from "../examples/errors.apfl?raw";
import errors from "../examples/errors.js?raw";
import limits from "../examples/limits.js?raw";
import nodeFiles from "../examples/node-files.js?raw";
import orders from "../examples/orders.ts?raw";
import patterns from "../examples/patterns.apfl?raw";
import pausing from "../examples/pausing.js?raw";
import queens from "../examples/queens.js?raw";
import tailCalls from "../examples/tail-calls.apfl?raw";
import type { Program } from "../protocol.ts";

export interface Example extends Program {
  readonly title: string;
}

/** The first of each language is the one that it starts with. */
export const EXAMPLES: readonly Example[] = [
  { language: "javascript", title: "Eight queens", text: queens },
  { language: "javascript", title: "Promises and timers", text: asyncTimers },
  { language: "javascript", title: "Finding a bug", text: debugging },
  { language: "javascript", title: "Pause and snapshot", text: pausing },
  { language: "javascript", title: "Hitting the limits", text: limits },
  { language: "javascript", title: "No way out", text: closedWorld },
  { language: "javascript", title: "An error's trace", text: errors },
  { language: "javascript", title: "Node's modules", text: nodeFiles, node: true },
  { language: "typescript", title: "Types, enums and decorators", text: orders },
  { language: "apfl", title: "Patterns", text: patterns },
  { language: "apfl", title: "Mandelbrot", text: apflMandelbrot },
  { language: "apfl", title: "Tail calls", text: tailCalls },
  { language: "apfl", title: "Raising errors", text: apflErrors },
  { language: "apfl", title: "Quine", text: quine },
];
