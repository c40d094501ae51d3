// A client of the protocol, and processes for it to attach to.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { commandPath, commandsIn } from "../support/command.mjs";

/** A running process. `until` waits for a pattern in what it has written since the last match, and gives the match. */
export function started(args, cwd) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, NO_COLOR: "1" } });
  onTestFinished(() => child.kill("SIGKILL"));
  const run = { child, stdout: "", stderr: "", status: once(child, "close").then(([status]) => status) };
  let unread = "";
  let wake = () => {};
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      run[stream] += text;
      unread += text;
      wake();
    });
  }
  run.until = async (pattern) => {
    while (!pattern.test(unread)) {
      const status = await Promise.race([new Promise((resolve) => (wake = resolve)), run.status]);
      if (status !== undefined && !pattern.test(unread)) throw new Error(`It ended without ${pattern}:\n${unread}`);
    }
    const match = pattern.exec(unread);
    unread = unread.slice(match.index + match[0].length);
    return match;
  };
  return run;
}

/** `cordon` with an inspector on a free port, running the first of these files. */
export async function inspected(files, flag = "--inspect-brk", ...flags) {
  const { path } = commandsIn(files);
  const run = started([commandPath("cordon"), `${flag}=127.0.0.1:0`, ...flags, Object.keys(files)[0]], path(""));
  const [url, address] = await run.until(/ws:\/\/([^/]+)\/\S+(?=\n)/);
  return Object.assign(run, { url, address, path });
}

export async function connect(url, options) {
  const socket = new WebSocket(url, options);
  onTestFinished(() => socket.terminate());
  const inbox = [];
  const waiters = new Set();
  const wakeAll = () => {
    for (const wake of waiters) wake();
    waiters.clear();
  };
  socket.on("message", (data) => wakeAll(inbox.push(JSON.parse(data))));
  socket.on("close", wakeAll);
  await once(socket, "open");
  let lastId = 0;

  async function take(isWanted) {
    while (!inbox.some(isWanted)) {
      if (socket.readyState === WebSocket.CLOSED) throw new Error("The socket has closed");
      await new Promise((resolve) => waiters.add(resolve));
    }
    return inbox.splice(inbox.findIndex(isWanted), 1)[0];
  }

  const client = {
    socket,
    inbox,
    take,
    event: async (name) => (await take(({ method }) => method === name)).params,
    async send(method, params) {
      const id = ++lastId;
      socket.send(JSON.stringify({ id, method, params }));
      const { result, error } = await take((message) => message.id === id);
      if (error) throw Object.assign(new Error(error.message), error);
      return result;
    },
    /** Sends a command that lets the run go on, and gives the next pause. */
    async go(command = "resume", params = {}) {
      await client.send(`Debugger.${command}`, params);
      return client.event("Debugger.paused");
    },
    async enable() {
      await client.send("Runtime.enable");
      await client.send("Debugger.enable");
      return client;
    },
    async begin() {
      await client.send("Runtime.runIfWaitingForDebugger");
      return client.event("Debugger.paused");
    },
  };
  return client;
}
