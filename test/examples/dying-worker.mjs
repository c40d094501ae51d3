// A worker of examples/durable-worker that kills itself at a chosen point: at a line that the script prints, or just
// after a charge.

import { Redis } from "ioredis";
import { charge } from "../../examples/durable-worker/payments.mjs";
import { Workflows } from "../../examples/durable-worker/workflows.mjs";

const [redisUrl, fatalPoint] = process.argv.slice(2);
const payments = new Redis(redisUrl);

function reach(point) {
  if (point === fatalPoint) process.kill(process.pid, "SIGKILL");
}

new Workflows(redisUrl).work({
  console: (_level, text) => reach(text),
  effects: {
    async charge(key, cents) {
      await payments.rpush("attempts", key);
      const receipt = await charge(payments, key, cents);
      reach("charged");
      return receipt;
    },
  },
});
