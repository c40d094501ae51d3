import { Console } from "node:console";
import { Writable } from "node:stream";
import { runSync } from "cordon";
import { PRELUDE } from "./values.mjs";

/** All that a script prints in a sandbox, with a line end after each piece. */
export function printed(source, options) {
  let output = "";
  runSync(`${PRELUDE}${source}\n;0`, { ...options, console: (_level, text) => (output += `${text}\n`) });
  return output;
}

/** The same on Node. */
export function printedByNode(source) {
  let output = "";
  const write = (chunk, _encoding, done) => {
    output += chunk;
    done();
  };
  new Function("console", PRELUDE + source)(new Console(new Writable({ write, decodeStrings: false })));
  return output;
}

/** Printing follows this release. Later ones differ in details, such as the colours of a regular expression. */
export const isModelNode = process.versions.node.startsWith("20.");
