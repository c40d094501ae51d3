/** `--inspect` and `--cpu-prof`, with their companions. They behave as Node's do. */

import { existsSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Sandbox } from "../index.ts";
import type { Inspector } from "../inspector/index.ts";
import { writeFile } from "./files.ts";
import type { RunFlags } from "./run-flags.ts";
import { CommandError, systemFailure } from "./status.ts";
import { stopBuffering, writeError } from "./streams.ts";

/** Undefined if there is to be no inspector. */
export function inspectAddress(flags: RunFlags): RunFlags["inspect"] {
  const given = [flags.inspect, flags["inspect-wait"], flags["inspect-brk"]].filter((each) => each !== undefined);
  return given.length === 0 ? undefined : Object.assign({}, ...given);
}

export async function startInspector(sandbox: Sandbox, flags: RunFlags, title: string | undefined): Promise<Inspector> {
  const { inspect } = await import("../inspector/index.ts");
  const log = (line: string): void => writeError(`${line}\n`);
  const inspector = await inspect(sandbox, { ...inspectAddress(flags), title, log }).catch((error) => {
    throw new CommandError(error.message);
  });
  // A stop may hold up the event loop, and what was printed before it should be seen.
  stopBuffering();
  const pause = flags["inspect-brk"] !== undefined;
  if (pause || flags["inspect-wait"]) await inspector.waitForClient({ pause });
  return inspector;
}

/** Where the profile is to go, if there is to be one. Its folder is made now, so that a wrong one costs no run. */
export function profilePath(flags: RunFlags): string | undefined {
  if (!flags["cpu-prof"]) {
    const stray = (["cpu-prof-dir", "cpu-prof-name"] as const).find((name) => flags[name] !== undefined);
    if (stray !== undefined) throw new CommandError(`--${stray} must be used with --cpu-prof`);
    return undefined;
  }
  const localTime = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
  const usualName = `CPU.${localTime.replace(/[-:]/g, "").replace("T", ".")}.${process.pid}.0.001.cpuprofile`;
  const path = resolve(flags["cpu-prof-dir"] ?? "", flags["cpu-prof-name"] ?? usualName);
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw systemFailure(`make the folder ${dirname(path)}`, error);
  }
  return path;
}

export function writeProfile(sandbox: Sandbox, path: string): void {
  const profile = sandbox.profile();
  for (const { callFrame } of profile.nodes) {
    if (existsSync(callFrame.url)) callFrame.url = pathToFileURL(callFrame.url).href;
  }
  writeFile(path, JSON.stringify(profile));
}
