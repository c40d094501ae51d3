/** Between the page's limits and a sandbox's. */

import type { Sandbox, SandboxOptions } from "../../src/index.ts";
import { limitsOf, sizeText, timeOfStartedRun } from "../../src/tooling/index.ts";
import { LARGEST_MEMORY, type Limits } from "../protocol.ts";

/** Stands in for no time limit, under which the engine would not keep time. */
const LONGEST_TIME = 1e12;

export const engineLimits = (limits: Limits): SandboxOptions["limits"] => ({
  ...limits,
  time: Math.min(limits.time, LONGEST_TIME),
  wall: Infinity,
});

function limitsIn(sandbox: Sandbox): Limits {
  const { steps, time, memory, depth } = limitsOf(sandbox);
  return { steps, time: time >= LONGEST_TIME ? Infinity : time, memory, depth };
}

export function hasLimits(sandbox: Sandbox, limits: Limits): boolean {
  return Object.entries(limitsIn(sandbox)).every(([name, limit]) => limits[name as keyof Limits] === limit);
}

/** Of each limit the higher, so that a stored run can go on as it would have. Without a run, only memory matters. */
export function raisedFor(sandbox: Sandbox, limits: Limits): Limits {
  const own = limitsIn(sandbox);
  const higher = (name: keyof Limits): number => Math.max(limits[name], Math.ceil(own[name]));
  const memory = Math.min(higher("memory"), LARGEST_MEMORY);
  if (timeOfStartedRun(sandbox) === undefined) return { ...limits, memory };
  return { steps: higher("steps"), time: higher("time"), memory, depth: higher("depth") };
}

/** Throws if a limit has been lowered so far that the paused run would fail at once. */
export function requireHeadroom(sandbox: Sandbox, limits: Limits): void {
  const refuse = (used: string): never => {
    throw new Error(`The run has already used ${used}. Raise that limit to go on.`);
  };
  const own = limitsIn(sandbox);
  const time = timeOfStartedRun(sandbox) ?? 0;
  if (limits.steps < own.steps && sandbox.steps >= limits.steps) refuse(`${sandbox.steps.toLocaleString("en")} steps`);
  if (limits.time < own.time && time >= limits.time) refuse(`${(time / 1000).toFixed(3)} s of time`);
  if (limits.memory >= own.memory) return;
  const { memory } = sandbox.usage;
  if (memory > limits.memory) refuse(`${sizeText(memory)} of memory`);
}
