// A scenario is a script that calls `stop()` where it is to be stored, or imports slow.mjs to be stored while that
// loads. Its `expect:` comments say what it prints.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { commentsIn } from "../support/script-cases.mjs";

const EPOCH = Date.UTC(2020, 0, 1);

export const versionFolders = readdirSync(new URL(".", import.meta.url))
  .filter((name) => name.startsWith("version-"))
  .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
  .map((name) => fileURLToPath(new URL(`${name}/`, import.meta.url)));

export const scenariosIn = (folder) =>
  readdirSync(folder)
    .filter((filename) => /\.(m?js|apfl)$/.test(filename) && filename !== "corrections.mjs")
    .map((filename) => {
      const source = readFileSync(folder + filename, "utf8");
      return { folder, filename, source, output: commentsIn(filename, source, "expect") };
    });

export const storedFor = ({ folder, filename }, ending) => readFileSync(folder + filename + ending);

/** The host's side of a scenario. `cordon` is the package, or the copy of it that shows its internals. */
export class Stage {
  output = [];
  #clock = EPOCH;
  #isLoading = false;

  constructor(cordon, scenario, options) {
    const { external, opaque, Pair } = cordon;
    this.cordon = cordon;
    this.scenario = scenario;
    const host = { double: (n) => 2 * n, open: (value) => value, watch() {}, token: opaque("secret") };
    this.options = {
      globals: { stop: external({ blocking: true }), ask: external(), host: { ...host, pair: new Pair(1, 2) } },
      test262: true,
      console: (_level, text) => this.output.push(text),
      now: () => this.#clock,
      modules: (specifier) => {
        this.#isLoading ||= specifier.endsWith("slow.mjs");
        const path = scenario.folder + specifier;
        return /^support\/\w+\.\w+$/.test(specifier) && existsSync(path) ? readFileSync(path, "utf8") : undefined;
      },
      ...options,
    };
  }

  compile() {
    return this.cordon.compile(this.scenario.source, { filename: this.scenario.filename });
  }

  /** With a seed and without a time limit, a snapshot's bytes are the same each time. */
  start(program = this.compile()) {
    const box = new this.cordon.Sandbox({ seed: 1, limits: { time: Infinity }, ...this.options });
    box.start(program);
    return box;
  }

  snapshot() {
    const box = this.start();
    for (;;) {
      const { status } = box.advance({ steps: 1 });
      if (status === "waiting" || this.#isLoading) return box.snapshot();
    }
  }

  restore(bytes) {
    return this.cordon.Sandbox.restore(bytes, this.options);
  }

  /** Answers the calls, latest first, and moves the clock from timer to timer. False if the run is not over by then. */
  finish(box) {
    for (let waits = 0; waits < 20; waits++) {
      const { status, calls, wakeAt } = box.advance();
      if (status === "done") return true;
      const call = calls.at(-1);
      if (call !== undefined) box.resolve(call.id, `answer to ${call.args[0]}`);
      else this.#clock = wakeAt;
    }
    return false;
  }
}
