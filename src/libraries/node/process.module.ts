/** https://nodejs.org/api/process.html. Nothing here is the host's: the values are fixed, or come from `node(options)`. */

import { hostData, load } from "../services.ts";
import { type Emitter, EventEmitter } from "./emitter.module.ts";
import {
  enqueueTick,
  exitRun,
  hasTimers,
  memoryInUse,
  memoryLimit,
  processState,
  setRunHooks,
  takeRejections,
  writeOutput,
} from "./engine.services.ts";
import { checkFunction, checkInteger, checkString, invalidType, withLazy, withMissing } from "./errors.module.ts";
import type { Any, Callback, Options } from "./types.ts";

const VERSION = "20.19.0";
const EXECUTABLE = "/usr/bin/node";

let directory = "/";
let mask = 0o022;
let lastEnding: { code: number | undefined; isExiting: boolean };

function process(): void {}
Object.setPrototypeOf(process.prototype, EventEmitter.prototype);
const self: Emitter & Options = Reflect.construct(EventEmitter, [], process);

/** Each run ends as a process does, so the next one starts afresh. */
function ending(): typeof lastEnding {
  const state = processState();
  if (state.hasEnded !== false) lastEnding = { code: undefined, isExiting: false };
  state.hasEnded = false;
  return lastEnding;
}

function emitExit(): number {
  const current = ending();
  if (!current.isExiting) {
    current.isExiting = true;
    self.emit("exit", current.code ?? 0);
  }
  return current.code ?? 0;
}

/** Once the promise jobs that are waiting, and those that they add, have run. */
const afterJobs = (work: () => void): void => queueMicrotask(() => enqueueTick(work, []));

function onIdle(): void {
  self.emit("beforeExit", ending().code ?? 0);
  afterJobs(() => {
    if (hasTimers()) return;
    const code = emitExit();
    // Timers that a listener of "exit" sets never fire.
    if (code !== 0 || hasTimers()) exitRun(code);
  });
}

function onUncaught(error: unknown, origin = "uncaughtException"): void {
  self.emit("uncaughtExceptionMonitor", error, origin);
  self.emit("uncaughtException", error, origin);
}

function onRejection(): void {
  afterJobs(() => {
    for (const [reason, promise] of takeRejections()) {
      if (self.emit("unhandledRejection", reason, promise)) continue;
      if (self.listenerCount("uncaughtException") === 0) throw reason;
      onUncaught(reason, "unhandledRejection");
    }
  });
}

/** The engine calls back only while there is a listener. `coming` is one that is about to be added. */
function updateHooks(coming?: unknown): void {
  const isHeard = (name: string): boolean => name === coming || self.listenerCount(name) > 0;
  setRunHooks(
    isHeard("exit") || isHeard("beforeExit") || ending().code ? onIdle : undefined,
    isHeard("uncaughtException") ? onUncaught : undefined,
    isHeard("uncaughtException") || isHeard("unhandledRejection") ? onRejection : undefined,
  );
}

function setExitCode(code: Any): void {
  const value = typeof code === "string" && code !== "" && !Number.isNaN(+code) ? +code : (code ?? undefined);
  if (value !== undefined) checkInteger("code", value);
  ending().code = value;
  updateHooks();
}

function makeEnv(): Options {
  const asText = (variables: Options, name: string | symbol, value: unknown): boolean =>
    Reflect.defineProperty(variables, name, {
      value: `${value}`,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  return new Proxy(hostData("node", "env") as Options, {
    set: asText,
    defineProperty: (variables, name, { value }) => asText(variables, name, value),
  });
}

function hrtime(since?: [number, number]): [number, number] {
  if (since !== undefined && !Array.isArray(since)) throw invalidType("time", "an instance of Array", since);
  const now = hrtime.bigint() - (since === undefined ? 0n : BigInt(since[0]) * 1_000_000_000n + BigInt(since[1]));
  return [Number(now / 1_000_000_000n), Number(now % 1_000_000_000n)];
}
hrtime.bigint = (): bigint => BigInt(Math.round(performance.now() * 1e6));

function memoryUsage(): Options {
  const bytes = memoryInUse();
  return { rss: bytes, heapTotal: bytes, heapUsed: bytes, external: 0, arrayBuffers: 0 };
}
memoryUsage.rss = (): number => memoryInUse();

function emitWarning(given: string | Error, options?: Any, givenCode?: string): void {
  const {
    type,
    code = givenCode,
    detail,
  } = typeof options === "string" ? ({ type: options } as Options) : (options ?? {});
  let warning: Error & Options = given as Error;
  if (typeof given === "string") {
    warning = Object.assign(new Error(given), { name: type || "Warning" });
    if (typeof code === "string") warning.code = code;
    if (typeof detail === "string") warning.detail = detail;
  } else if (!(given instanceof Error)) throw invalidType("warning", "of type string or an instance of Error", given);
  if (warning.name === "DeprecationWarning" && self.noDeprecation) return;
  enqueueTick(() => self.emit("warning", warning), []);
}

function printWarning(warning: Error & Options): void {
  const code = warning.code ? `[${warning.code}] ` : "";
  writeOutput("error", `(node:${self.pid}) ${code}${warning}${warning.detail ? `\n${warning.detail}` : ""}\n`);
}

const stdio = () => load<typeof import("./stream/stdio.module.ts")>("node/stream/stdio");
const tree = () => load<typeof import("./fs/tree.module.ts")>("node/fs/tree");
const superuser = (): number => 0;

Object.assign(self, {
  title: "node",
  version: `v${VERSION}`,
  versions: { node: VERSION },
  release: { name: "node" },
  arch: "x64",
  platform: "linux",
  pid: 1,
  ppid: 0,
  argv0: "node",
  execPath: EXECUTABLE,
  execArgv: [],
  features: { require_module: true, inspector: false, tls: false },
  getuid: superuser,
  geteuid: superuser,
  getgid: superuser,
  getegid: superuser,
  hrtime,
  memoryUsage,
  emitWarning,
  uptime: (): number => performance.now() / 1000,
  constrainedMemory: (): number => memoryLimit(),
  availableMemory: (): number => Math.max(memoryLimit() - memoryInUse(), 0),
  cwd: (): string => directory,
  chdir(path: string): void {
    checkString("directory", path);
    directory = tree().directoryFor(path, directory);
  },
  umask(next?: number | string): number {
    const before = mask;
    if (next !== undefined) mask = tree().toMode(next) & 0o777;
    return before;
  },
  nextTick(callback: Callback, ...args: unknown[]): void {
    checkFunction("callback", callback);
    enqueueTick(callback, args);
  },
  exit(code?: number | string): never {
    if (code !== undefined) setExitCode(code);
    return exitRun(emitExit());
  },
  getBuiltinModule: (name: string): unknown => load<Any>("node/module")._loadBuiltin(name),
  loadEnvFile(path = ".env"): void {
    const variables = load<Any>("node/util/util").parseEnv(load<Any>("node/fs/fs").readFileSync(path, "utf8"));
    for (const name in variables) self.env[name] ??= variables[name];
  },
});

withLazy(self, {
  env: makeEnv,
  argv: () => [EXECUTABLE, processState().main ?? "/script", ...(hostData("node", "argv") as string[])],
  stdout: () => stdio().makeOutput("log"),
  stderr: () => stdio().makeOutput("error"),
  stdin: () => stdio().makeInput(),
});

Object.defineProperty(self, "exitCode", { get: () => ending().code, set: setExitCode, enumerable: true });
Object.defineProperty(self, Symbol.toStringTag, { value: "process", writable: true, configurable: true });

withMissing(
  "process",
  self,
  "abort assert reallyExit binding cpuUsage dlopen execve? getActiveResourcesInfo getgroups hasUncaughtExceptionCaptureCallback " +
    "initgroups kill openStdin ref resourceUsage setegid seteuid setgid setgroups setSourceMapsEnabled setuid " +
    "setUncaughtExceptionCaptureCallback threadCpuUsage? unref allowedNodeEnvironmentFlags. config. finalization. report.",
);

self.on("warning", printWarning);
self.on("removeListener", () => updateHooks());
self.on("newListener", updateHooks);

export default self;
