// node worker.mjs redis://127.0.0.1:6379. Start as many as you like, on any machine that reaches that Redis.

import { Workflows } from "cordon/durable";
import { Redis } from "ioredis";
import { charge } from "./payments.mjs";

const redisUrl = process.argv[2];
if (redisUrl === undefined) throw new Error("Give the URL of a Redis server");
const payments = new Redis(redisUrl);

new Workflows({ connection: redisUrl }).work({
  effects: { charge: ({ key }, cents) => charge(payments, key, cents) },
  console: (_level, text) => console.log(`worker ${process.pid}: ${text}`),
});
