/** https://nodejs.org/api/os.html, for a made-up Linux machine. Nothing here is the host's. */

import { memoryInUse, memoryLimit } from "./engine.services.ts";
import { withMissing } from "./errors.module.ts";
import { SYSTEM_ERRORS } from "./fs/system-errors.ts";

const SIGNALS =
  "HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU URG " +
  "XCPU XFSZ VTALRM PROF WINCH IO PWR SYS";

const facts = {
  arch: "x64",
  machine: "x86_64",
  endianness: "LE",
  platform: "linux",
  type: "Linux",
  release: "0.0.0",
  version: "Cordon",
  hostname: "sandbox",
  homedir: "/root",
  tmpdir: "/tmp",
  availableParallelism: 1,
};

/** In Node such a function also turns into its result. */
const giving = (value: unknown) => Object.assign(() => value, { [Symbol.toPrimitive]: () => value });

const members = {
  ...Object.fromEntries(Object.entries(facts).map(([name, value]) => [name, giving(value)])),
  cpus: () => [{ model: "Cordon", speed: 0, times: { user: 0, nice: 0, sys: 0, idle: 0, irq: 0 } }],
  totalmem: (): number => memoryLimit(),
  freemem: (): number => Math.max(memoryLimit() - memoryInUse(), 0),
  loadavg: () => [0, 0, 0],
  networkInterfaces: () => ({}),
  uptime: (): number => performance.now() / 1000,
  userInfo: () => ({ uid: 0, gid: 0, username: "root", homedir: facts.homedir, shell: null }),
  constants: {
    errno: Object.fromEntries(Object.entries(SYSTEM_ERRORS).map(([code, [number]]) => [code, number])),
    signals: Object.fromEntries(SIGNALS.split(" ").map((name, index) => [`SIG${name}`, index + 1])),
  },
  EOL: "\n",
  devNull: "/dev/null",
};

export default withMissing("os", members, "getPriority setPriority");
