import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";

export const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a Redis on loopback. Without a `folder` for its append-only file, it writes nothing to disk. */
export async function startRedis({ port, folder } = {}) {
  port ??= await freePort();
  const storage = folder === undefined ? [] : ["--dir", folder, "--appendonly", "yes", "--appendfsync", "always"];
  const server = spawn("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", "", ...storage]);
  const exited = once(server, "exit");
  await new Promise((resolve, reject) => {
    let log = "";
    server.stdout.on("data", (text) => {
      log += text;
      if (log.includes("Ready to accept connections")) resolve();
    });
    exited.then(() => reject(new Error(`redis-server did not start:\n${log}`)), reject);
  });
  return { url: `redis://127.0.0.1:${port}`, port, stop: () => server.kill("SIGKILL") && exited };
}
