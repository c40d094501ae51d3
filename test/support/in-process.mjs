import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** Runs the body of an async function in a process of its own, after `prelude`, and gives its result through JSON. */
export async function inProcess(body, prelude = "") {
  const source = `${prelude}
    const { run, runSync, Sandbox, external } = await import("cordon");
    const delay = (ms) => new Promise((done) => setTimeout(done, ms));
    const heap = async () => { for (let i = 0; i < 2; i++) { await delay(5); gc() } return process.memoryUsage().heapUsed };
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const args = ["--expose-gc", "--input-type=module", "-e", source];
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 100_000 });
  return JSON.parse(stdout);
}
