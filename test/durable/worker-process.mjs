// A worker whose effect notes each attempt in a file, which no crash of Redis can take back. Arguments: the URL of Redis,
// that file, and the point at which it kills itself: a line that a script prints, or "charged".

import { appendFileSync } from "node:fs";
import { Workflows } from "cordon/durable";

const [connection, ledger, fatalPoint] = process.argv.slice(2);

function reach(point) {
  if (point === fatalPoint) process.kill(process.pid, "SIGKILL");
}

new Workflows({ connection, onError() {} }).work({
  lockDuration: 1000,
  console: (_level, text) => reach(text),
  effects: {
    charge({ key, workflow }, cents) {
      appendFileSync(ledger, `${JSON.stringify({ key, workflow, cents })}\n`);
      reach("charged");
      return cents * 2;
    },
  },
});
