/** The `.cpuprofile` format: https://chromedevtools.github.io/devtools-protocol/v8/Profiler/#type-Profile */

export interface CpuProfileNode {
  id: number;
  /** Where the function starts. Lines and columns are counted from 0, and are -1 for a built-in. */
  callFrame: { functionName: string; scriptId: string; url: string; lineNumber: number; columnNumber: number };
  /** The samples that were taken in the function itself. */
  hitCount: number;
  children: number[];
  /** Those samples by line, counted from 1. */
  positionTicks: { line: number; ticks: number }[];
}

/** Each microsecond in it stands for a step. */
export interface CpuProfile {
  /** The call tree, with its root first. */
  nodes: CpuProfileNode[];
  startTime: number;
  endTime: number;
  /** The id of each sample's node. */
  samples: number[];
  /** The steps before each sample. */
  timeDeltas: number[];
}
