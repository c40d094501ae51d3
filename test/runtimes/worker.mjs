// A Cloudflare Worker whose sandbox is made at start-up, where code generation is allowed, and is shared by requests.

import * as cordon from "./dist/index.js";
import { exercise } from "./exercise.mjs";

const delay = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

const shared = new cordon.Sandbox({ globals: { delay }, limits: { wall: Infinity } });
const plugin = shared.runSync(`
  let gate;
  export async function echo(text) { await delay(20); return text }
  export async function afterGate(text) { await (gate ??= delay(50)); await delay(1); return text }`);

const routes = {
  hot: () => shared.runSync("{ let sum = 0; for (let i = 1; i <= 1e6; i++) sum += i; sum }"),
  pattern: () => shared.runSync("'ab1 '.repeat(1e5).match(/[a-z]+\\d/g).length"),
  spin: () => shared.run("for (;;);", { limits: { time: 50 } }).catch((error) => error.limit),
  run: (text) => shared.run(`await delay(20); "${text}"`),
  call: (text) => plugin.echo(text),
  gate: (text) => plugin.afterGate(text),
  // The request ends, and its timers with it, while the run is still in progress.
  abandon: () => void shared.run("await delay(1e6)").catch(() => {}),
};

export default {
  async fetch(request) {
    const [route, text] = new URL(request.url).pathname.slice(1).split("/");
    return Response.json((await routes[route](text)) ?? null);
  },

  async test(_controller, { SELF }) {
    const ask = async (path) => (await SELF.fetch(`http://worker.test/${path}`)).json();
    const askAll = (...paths) => Promise.all(paths.map(ask));
    const requests = {
      hot: await askAll("hot", "pattern"),
      overlapping: await askAll("run/a", "run/b", "call/c", "spin", "call/d", "run/e", "gate/f", "gate/g"),
      afterAbandoned: [await ask("abandon"), await ask("run/h")],
    };
    console.log(JSON.stringify({ ...(await exercise(cordon)), requests }));
  },
};
