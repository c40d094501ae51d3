import { runInNewContext } from "node:vm";
import { Sandbox } from "cordon";
import { runCase } from "../support/script-cases.mjs";
import { OURS } from "./upset-program.mjs";

export const outcomeOnTier = (source, tier) => runCase({ path: "random.js", source }, Sandbox, { tier });

export const visibleToHost = ({ output, value }) => ({
  output: output.filter((line) => !line.startsWith(OURS)),
  value,
});

export async function outcomeOnHost(source) {
  const output = [];
  try {
    const value = String(await runInNewContext(source, { print: (text) => output.push(text) }));
    return visibleToHost({ output, value });
  } catch {
    return visibleToHost({ output });
  }
}
