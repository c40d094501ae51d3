// What a TypeScript script prints in Cordon, and what it prints on the host after `tsc` has turned it into JavaScript.

import { runInNewContext } from "node:vm";
import { runSync } from "cordon";
import ts from "typescript-5";

const PRELUDE = `const log = (...values) => void lines.push(JSON.stringify(values, (_, v) => (typeof v === "function" ? "function" : v ?? String(v))));`;
const whole = (text) => `"use strict"; const lines = []; ${PRELUDE}\n${text}\n;lines.join("\\n")`;

export const printedByCordon = (text, options) => runSync(whole(text), { language: "typescript", ...options });

export function printedByTsc(text) {
  const { outputText, diagnostics } = ts.transpileModule(whole(text), {
    compilerOptions: { target: "es2022", module: "preserve", moduleDetection: "legacy" },
    reportDiagnostics: true,
  });
  if (diagnostics.length > 0) throw new Error(`tsc: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText)}`);
  return runInNewContext(outputText);
}
