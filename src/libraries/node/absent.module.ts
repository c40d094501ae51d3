/**
 * Node's modules that a sandbox cannot have. Packages import them for features that a script may never use, so they
 * load, and each member throws when it is used. A few members that only describe the sandbox are there.
 */

import { withLazy, withMissing } from "./errors.module.ts";
import { METHODS, STATUS_CODES } from "./http-words.ts";

const REASON = "is not available: the sandbox has no network or processes, and does not have this part of Node";

const DNS =
  "lookup lookupService Resolver getDefaultResultOrder setDefaultResultOrder setServers getServers resolve resolve4 " +
  "resolve6 resolveAny resolveCaa resolveCname resolveMx resolveNaptr resolveNs resolvePtr resolveSoa resolveSrv " +
  "resolveTxt reverse";
const INSPECTOR = "open close url waitForDebugger Session console.";

const MEMBERS: Record<string, string> = {
  child_process: "ChildProcess exec execFile execFileSync execSync fork spawn spawnSync",
  cluster: "Worker setupPrimary setupMaster fork disconnect on once workers. settings.",
  dgram: "createSocket Socket",
  dns: DNS,
  "dns/promises": DNS,
  domain: "Domain createDomain create",
  http:
    "Agent ClientRequest IncomingMessage OutgoingMessage Server ServerResponse WebSocket createServer get request " +
    "validateHeaderName validateHeaderValue globalAgent.",
  http2:
    "connect createServer createSecureServer getDefaultSettings getPackedSettings getUnpackedSettings " +
    "Http2ServerRequest Http2ServerResponse constants.",
  https: "Agent Server createServer get request globalAgent.",
  inspector: INSPECTOR,
  "inspector/promises": INSPECTOR,
  net: "BlockList SocketAddress Server Socket Stream connect createConnection createServer",
  punycode: "decode encode toASCII toUnicode ucs2.",
  repl: "start writer REPLServer Recoverable",
  tls: "SecureContext Server TLSSocket checkServerIdentity connect createSecureContext createServer getCiphers rootCertificates.",
  trace_events: "createTracing getEnabledCategories",
  tty: "ReadStream WriteStream",
  v8:
    "Serializer Deserializer DefaultSerializer DefaultDeserializer serialize deserialize getHeapSnapshot " +
    "getHeapStatistics getHeapSpaceStatistics setFlagsFromString writeHeapSnapshot promiseHooks. startupSnapshot.",
  vm: "Script compileFunction createContext createScript isContext runInContext runInNewContext runInThisContext constants.",
  wasi: "WASI",
  worker_threads:
    "Worker BroadcastChannel getEnvironmentData setEnvironmentData markAsUncloneable? markAsUntransferable " +
    "moveMessagePortToContext receiveMessageOnPort resourceLimits.",
  "node:sea": "isSea getAsset getRawAsset getAssetAsBlob",
  "node:sqlite": "DatabaseSync StatementSync backup constants.",
  "node:test": "test describe it suite run skip todo only before after beforeEach afterEach mock. snapshot. assert.",
  "node:test/reporters": "dot junit spec tap lcov",
};

const isIPv4 = (text: string): boolean => /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/.test(text);
const isIPv6 = (text: string): boolean =>
  /^[\da-f:.]+(?:%[\da-z.:-]+)?$/i.test(text) && URL.canParse(`http://[${`${text}`.split("%")[0]}]`);

const absent = (name: string, present: object = {}): object => withMissing(name, present, MEMBERS[name], REASON);

const makers: Record<string, () => object> = {
  ...Object.fromEntries(Object.keys(MEMBERS).map((name) => [name, () => absent(name)])),
  cluster: () => absent("cluster", { isPrimary: true, isMaster: true, isWorker: false }),
  dns: () => absent("dns", { promises: modules["dns/promises"] }),
  http: () => absent("http", { METHODS, STATUS_CODES, maxHeaderSize: 16384 }),
  net: () => absent("net", { isIPv4, isIPv6, isIP: (text: string) => (isIPv4(text) ? 4 : isIPv6(text) ? 6 : 0) }),
  tty: () => absent("tty", { isatty: () => false }),
  worker_threads: () =>
    withLazy(absent("worker_threads", { isMainThread: true, threadId: 0, parentPort: null, workerData: null }), {
      MessageChannel: () => MessageChannel,
      MessagePort: () => MessagePort,
    }),
  // The module is itself the function `test`.
  "node:test": () => absent("node:test", (absent("node:test") as { test: object }).test),
};

const modules: Record<string, object> = withLazy({}, makers);

export default modules;
