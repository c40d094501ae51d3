/** The limits, each beside what the run has used of it. */

import type { Limits, Usage } from "../protocol.ts";
import { byId, countText } from "./dom.ts";

/** What one of each field's unit is to the engine. */
const UNITS: Limits = { steps: 1, time: 1000, memory: 2 ** 20, depth: 1 };

const form = byId<HTMLFormElement>("limits");

function limitOf(name: keyof Limits): number {
  const { value, valueAsNumber } = form.elements.namedItem(name) as HTMLInputElement;
  return value === "" ? Infinity : Math.round(valueAsNumber * UNITS[name]);
}

/** Undefined if a field is wrong, and then the browser says why beside it. */
export function readLimits(): Limits | undefined {
  if (!form.reportValidity()) return undefined;
  return { steps: limitOf("steps"), time: limitOf("time"), memory: limitOf("memory"), depth: limitOf("depth") };
}

const timeText = (time: number): string => (time < 999.5 ? `${Math.round(time)} ms` : `${(time / 1000).toFixed(1)} s`);

export function showUsage(usage: Usage): void {
  const texts = { steps: countText(usage.steps), time: timeText(usage.time), memory: usage.memoryText };
  for (const name of ["steps", "time", "memory"] as const) {
    const gauge = byId(name);
    (gauge.querySelector("b") as HTMLElement).textContent = texts[name];
    gauge.style.setProperty("--share", String(Math.min(usage[name] / limitOf(name), 1) || 0));
  }
}
