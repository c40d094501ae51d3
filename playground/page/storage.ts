/** What the browser keeps between visits. It may refuse to, and then the page works without. */

import { FILENAMES, type Program } from "../protocol.ts";

const HISTORY_LINES = 200;

function load(key: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(`cordon.${key}`) ?? "null");
  } catch {
    return null;
  }
}

function save(key: string, value: unknown): void {
  try {
    localStorage.setItem(`cordon.${key}`, JSON.stringify(value));
  } catch {
    // Storage is full or turned off.
  }
}

export function loadDraft(): Program | undefined {
  const { language, text } = (load("draft") ?? {}) as Program;
  return Object.hasOwn(FILENAMES, language) && typeof text === "string" ? { language, text } : undefined;
}

export const saveDraft = (program: Program): void => save("draft", program);

export function loadHistory(): string[] {
  const lines = load("history");
  return Array.isArray(lines) ? lines.map(String) : [];
}

export const saveHistory = (lines: string[]): void => save("history", lines.slice(-HISTORY_LINES));
