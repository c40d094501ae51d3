/** The limits, each beside what the run has used of it. */

import type { Limits, Usage } from "../protocol.ts";
import { byId, countText } from "./dom.ts";
import { browserStore } from "./storage.ts";

/** What one of each field's unit is to the engine. */
const UNITS: Limits = { steps: 1, time: 1000, memory: 2 ** 20, depth: 1 };

const NAMES = Object.keys(UNITS) as (keyof Limits)[];

const form = byId<HTMLFormElement>("limits");
const fieldOf = (name: keyof Limits): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;

/** Fills the fields as the user last left them, and stores them from now on. */
export function keepLimits(): void {
  for (const name of NAMES) {
    const field = fieldOf(name);
    const stored = browserStore.read(`limit.${name}`);
    if (typeof stored === "string") field.value = stored;
    if (!field.validity.valid) field.value = field.defaultValue;
    field.addEventListener("input", () => field.validity.valid && browserStore.write(`limit.${name}`, field.value));
  }
}

/** For this visit only. Gives the names of the limits that it has changed. */
export function showLimits(limits: Limits): string[] {
  return NAMES.filter((name) => limitOf(name) !== limits[name]).map((name) => {
    fieldOf(name).value = limits[name] === Infinity ? "" : String(limits[name] / UNITS[name]);
    return name;
  });
}

function limitOf(name: keyof Limits): number {
  const { value, valueAsNumber } = fieldOf(name);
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
