/** Format version 1, which release 5fdd69d wrote. Nothing outside this folder knows it. */

import { type Code, Form } from "../../bytecode/code.ts";
import type { Release } from "../release.ts";
import { guestCode, members } from "./library.ts";
import { migrate } from "./migrate.ts";
import { formerMember, operations } from "./operations.ts";
import { readRecords } from "./records.ts";

/** The modes of a script differ in whether `await` is an operator at the top level, where it makes the code async. */
function guessMode(kind: string, { form, source }: Code): string {
  if (kind === "module") return kind;
  return form !== Form.Async && source.text.includes("await") ? "script" : "auto";
}

export const version1: Release = {
  version: 1,
  readRecords,
  guessMode,
  migrate,
  members,
  formerMember,
  guestCode,
  operations,
};
