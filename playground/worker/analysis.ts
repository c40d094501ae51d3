import { compile } from "../../src/index.ts";
import { showView, type View } from "../../src/tooling/index.ts";
import { type Entry, FILENAMES, type Program } from "../protocol.ts";
import { failureEntry } from "./entries.ts";

export interface Analysis {
  readonly viewText: string;
  readonly failure?: Entry;
}

/** Finds the program's syntax error, or else makes the view that is asked for. It runs nothing. */
export function analyze({ language, text }: Program, view: View | undefined): Analysis {
  const options = { language, filename: FILENAMES[language] };
  let viewText = "";
  try {
    if (view !== undefined) viewText = showView(view, text, options);
    if (view !== "bytecode") compile(text, options);
    return { viewText };
  } catch (error) {
    return { viewText, failure: failureEntry(error) };
  }
}
