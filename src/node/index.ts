/** `cordon/node`: Node's globals and modules, for scripts. The modules themselves are in src/libraries/node. */

import { modules } from "../generated/libraries/node.ts";
import type { Library, Sandbox } from "../index.ts";
import { BUILTIN_TARGETS } from "../libraries/node/builtin-table.ts";

export interface NodeOptions {
  /** `process.env`. A variable that is undefined is left out. */
  env?: Readonly<Record<string, string | undefined>>;
  /** The script's arguments, which it finds in `process.argv.slice(2)`. */
  argv?: readonly string[];
  /** What `fs` starts with, by path. A relative path starts at the root, and directories are made as needed. */
  files?: Readonly<Record<string, string | Uint8Array>>;
  /** What `process.stdin` gives. A function is called when a script first reads it. */
  stdin?: string | Uint8Array | (() => string | Uint8Array);
}

const OPTIONS = ["env", "argv", "files", "stdin"];
const FILE_TREE = "node/fs/tree";
const TIMERS = ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "setImmediate", "clearImmediate"];

const globals = {
  Buffer: "node/buffer#Buffer",
  process: "node/process",
  global: "node/global",
  ...Object.fromEntries(TIMERS.map((name) => [name, `node/timers#${name}`])),
};

const imports = { ...BUILTIN_TARGETS };
for (const name in BUILTIN_TARGETS) if (!name.startsWith("node:")) imports[`node:${name}`] = BUILTIN_TARGETS[name];

const crossings = {
  Buffer: {
    target: "node/buffer#crossing",
    accepts: (value: object): boolean => globalThis.Buffer?.isBuffer(value) === true,
    pack: (buffer: Uint8Array) => new Uint8Array(buffer),
  },
};

function refuse(name: string, wanted: string, value: unknown): never {
  const kind = value === null ? "null" : Array.isArray(value) ? "an array" : typeof value;
  throw new TypeError(`${name} of node() must be ${wanted}, not ${kind}`);
}

function entriesOf(name: string, record: unknown): [string, unknown][] {
  const isRecord = typeof record === "object" && record !== null && !(Symbol.iterator in record);
  return isRecord ? Object.entries(record) : refuse(name, "a plain object", record);
}

const toText = (name: string, value: unknown): string =>
  typeof value === "string" ? value : refuse(name, "a string", value);

/** Bytes are copied: a Buffer may share its memory with others of the host's. */
function toContent(name: string, value: unknown): string | Uint8Array {
  if (value instanceof Uint8Array) return new Uint8Array(value);
  return typeof value === "string" ? value : refuse(name, "a string or a Uint8Array", value);
}

function checkedFiles(files: unknown): [string, string | Uint8Array][] {
  const contents = new Map<string, string | Uint8Array>();
  const directories = new Set(["/tmp"]);
  for (const [given, content] of entriesOf("The option files", files)) {
    const label = `files[${JSON.stringify(given)}]`;
    const names = given.split("/").filter((name) => name !== "" && name !== ".");
    if (names.length === 0 || names.includes("..") || given.endsWith("/") || given.includes("\0")) {
      throw new TypeError(`${label} of node() must be the path of a file, without ".."`);
    }
    let path = "";
    for (const name of names) {
      directories.add(path);
      path += `/${name}`;
    }
    if (contents.has(path)) throw new TypeError(`${label} of node() names ${path} a second time`);
    contents.set(path, toContent(label, content));
  }
  for (const path of contents.keys()) {
    if (directories.has(path))
      throw new TypeError(`The option files of node() has ${path} as both a file and a directory`);
  }
  return [...contents];
}

/** A library for the option `libraries`. One can serve many sandboxes, each with its own copy of the options. */
export function node(options: NodeOptions = {}): Library {
  for (const [name] of entriesOf("The argument", options)) {
    if (!OPTIONS.includes(name)) throw new TypeError(`node() has no option ${name}. It has ${OPTIONS.join(", ")}`);
  }
  const { env = {}, argv = [], files = {}, stdin = "" } = options;
  if (!Array.isArray(argv)) refuse("The option argv", "an array of strings", argv);
  if (typeof stdin !== "function") toContent("The option stdin", stdin);
  const variables = entriesOf("The option env", env).filter(([, value]) => value !== undefined);
  const data = {
    env: Object.fromEntries(variables.map(([name, value]) => [name, toText(`env.${name}`, value)])),
    argv: argv.map((value, index) => toText(`argv[${index}]`, value)),
    files: checkedFiles(files),
    get stdin() {
      return toContent("The option stdin", typeof stdin === "function" ? stdin() : stdin);
    },
  };
  return { name: "node", modules, globals, imports, data, crossings, commonjs: true };
}

/** A copy of the files of a sandbox that has `node()`, by path. Directories and symbolic links are left out. */
export function filesOf(box: Sandbox): Record<string, Uint8Array> {
  try {
    return Object.fromEntries(box.callLibrary<[string, Uint8Array][]>(`${FILE_TREE}#listFiles`));
  } catch (error) {
    if (!(error instanceof Error && error.message.includes(`'${FILE_TREE}'`))) throw error;
    throw new TypeError("filesOf needs a sandbox that has node() among its libraries", { cause: error });
  }
}
