/** Node's modules, for both the host's side of the library and the script's. */

/** Those that are there, each with its target. */
const PRESENT: Record<string, string> = {
  assert: "assert/assert",
  "assert/strict": "assert/assert#strict",
  async_hooks: "async-hooks",
  buffer: "buffer-exports",
  console: "console",
  constants: "fs/constants",
  crypto: "crypto/crypto",
  diagnostics_channel: "diagnostics-channel",
  events: "events",
  fs: "fs/fs",
  "fs/promises": "fs/promises",
  module: "module",
  os: "os",
  path: "path",
  "path/posix": "path",
  "path/win32": "path#win32",
  perf_hooks: "perf-hooks",
  process: "process",
  querystring: "querystring",
  readline: "readline",
  "readline/promises": "readline#promises",
  stream: "stream/stream",
  "stream/consumers": "stream/consumers",
  "stream/promises": "stream/stream#promises",
  "stream/web": "stream/web",
  string_decoder: "string-decoder",
  sys: "util/util",
  timers: "timers",
  "timers/promises": "timers-promises",
  url: "url",
  util: "util/util",
  "util/types": "util/types",
  zlib: "zlib/zlib",
};

const ABSENT =
  "child_process cluster dgram dns dns/promises domain http http2 https inspector inspector/promises net punycode " +
  "repl tls trace_events tty v8 vm wasi worker_threads node:sea node:sqlite node:test node:test/reporters";

/** By name. A name that starts with "node:" is known only so. */
export const BUILTIN_TARGETS: Record<string, string> = Object.fromEntries([
  ...Object.entries(PRESENT).map(([name, target]) => [name, `node/${target}`]),
  ...ABSENT.split(" ").map((name) => [name, `node/absent#${name}`]),
]);
