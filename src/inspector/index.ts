/**
 * `cordon/inspector`: serves a sandbox to Chrome DevTools, VS Code and `node inspect`. The server's thread loads this same
 * file. The commands load it too, so it imports only types from the engine.
 */

import { parentPort, workerData } from "node:worker_threads";
import type { Sandbox } from "../index.ts";
import { Link } from "./link.ts";
import { usualUrl } from "./scripts.ts";
import { isLoopback, type ServerMessage, serve } from "./server.ts";
import { Session } from "./session.ts";
import { Target } from "./target.ts";

export interface InspectOptions {
  /** 9229 by default. With 0, a free one is chosen. */
  port?: number;
  /** A loopback address. `"127.0.0.1"` by default. */
  host?: string;
  /** The name in a client's list of targets. */
  title?: string;
  /** The URL by which clients know a source. By default a `file:` URL if there is such a file, and else the filename. */
  urlOf?: (filename: string) => string;
  /** Gets the lines that Node would print, such as "Debugger attached.". By default they go to standard error. */
  log?: (line: string) => void;
}

export interface Inspector {
  /** Where clients connect: `ws://HOST:PORT/ID`. */
  readonly url: string;
  /** Resolves once a client has attached and set its breakpoints. With `pause`, the next statement then stops. */
  waitForClient(options?: { pause?: boolean }): Promise<void>;
  /** Tells the clients that the work is over, waits until they have left, and closes. They are shown `error`, if it is given. */
  finish(error?: unknown): Promise<void>;
  /** Drops the clients and stops listening. A stopped run goes on. */
  close(): Promise<void>;
}

const OPTION_TYPES = { port: "number", host: "string", title: "string", urlOf: "function", log: "function" };
const HELP = "For help, see: https://nodejs.org/en/docs/inspector";

function checked(options: InspectOptions): Required<InspectOptions> {
  if (typeof options !== "object" || options === null) throw new TypeError("The options must be an object");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(OPTION_TYPES, name)) {
      throw new TypeError(`Unknown option ${name}. The options here are: ${Object.keys(OPTION_TYPES).join(", ")}`);
    }
    const type = OPTION_TYPES[name as keyof InspectOptions];
    if (value !== undefined && typeof value !== type) throw new TypeError(`The option ${name} must be a ${type}`);
  }
  const { port = 9229, host = "127.0.0.1", title = `cordon[${process.pid}]`, urlOf = usualUrl } = options;
  if (!Number.isInteger(port) || port < 0 || port > 65_535) {
    throw new TypeError(`The port must be a whole number from 0 to 65535, not ${port}`);
  }
  if (!isLoopback(host)) {
    throw new TypeError(
      `The inspector listens only on loopback, not on ${JSON.stringify(host)}. From another machine, use an SSH tunnel`,
    );
  }
  return { port, host, title, urlOf, log: options.log ?? ((line) => void process.stderr.write(`${line}\n`)) };
}

/** Serves Chrome DevTools' protocol for a sandbox that has `debug: true`. It keeps the process alive only while a client is attached. */
export async function inspect(box: Sandbox, options: InspectOptions = {}): Promise<Inspector> {
  const { host, port, title, urlOf, log } = checked(options);
  if (typeof box?.debugger !== "object") throw new TypeError("inspect needs a Sandbox with the option debug: true");
  const link = new Link({ host, port, title });
  let url: string;
  let target: Target;
  try {
    const first = await new Promise<ServerMessage>((resolve) => {
      link.onMessage = resolve;
    });
    if (first.kind !== "listening") {
      const { message, code } = first as ServerMessage & { kind: "failed" };
      const reason = code === "EADDRINUSE" ? "address already in use" : message;
      throw Object.assign(new Error(`Starting inspector on ${host}:${port} failed: ${reason}`), { code });
    }
    url = first.url;
    target = new Target(box, link, urlOf);
  } catch (error) {
    link.send(null);
    throw error;
  }

  const { sessions } = target;
  /** Those who wait for a client, and those who wait for the last one to leave. */
  const waiting = { forClient: [] as (() => void)[], forNone: [] as (() => void)[] };
  let isReady = false;
  let isClosed = false;

  function update(): void {
    if (sessions.size === 0) isReady = false;
    const due = [
      ...(isReady || isClosed ? waiting.forClient.splice(0) : []),
      ...(sessions.size === 0 ? waiting.forNone.splice(0) : []),
    ];
    for (const wake of due) wake();
    link.keepProcessAlive(isClosed || sessions.size > 0 || waiting.forClient.length > 0);
  }

  const until = (waiters: (() => void)[]): Promise<void> =>
    new Promise((resolve) => {
      waiters.push(resolve);
      update();
    });

  function close(): Promise<void> {
    if (!isClosed) {
      isClosed = true;
      target.close();
      link.send(null);
      update();
    }
    return link.ended;
  }

  target.onReady = () => {
    isReady = true;
    update();
  };
  link.onMessage = (message) => {
    if (isClosed) return;
    if (message.kind === "text") target.handle(() => sessions.get(message.client)?.receive(message.text));
    else if (message.kind === "opened") {
      const { client } = message;
      sessions.set(client, new Session(target, (text) => link.send({ client, text })));
      log("Debugger attached.");
    } else if (message.kind === "closed") {
      sessions.get(message.client)?.close();
      sessions.delete(message.client);
      if (waiting.forNone.length === 0) log(`Debugger ending on ${url}\n${HELP}`);
    } else if (message.kind === "failed") {
      log(`The inspector has failed: ${message.message}`);
      void close();
    }
    update();
  };
  update();
  log(`Debugger listening on ${url}\n${HELP}`);

  return {
    url,
    async waitForClient({ pause = false } = {}) {
      await until(waiting.forClient);
      if (pause && !isClosed) target.requestPause({ reason: "Break on start" });
    },
    async finish(error) {
      if (sessions.size > 0) log("Waiting for the debugger to disconnect...");
      const report = error === undefined ? undefined : `${(error as Error)?.stack ?? error}`;
      for (const session of sessions.values()) session.runtime.finished(report);
      await until(waiting.forNone);
      await close();
    },
    close,
  };
}

if (parentPort !== null && workerData?.cordonInspector !== undefined) serve(workerData.cordonInspector);
