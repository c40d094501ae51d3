/** How a sandbox's options get to a worker. Their functions stay on the calling thread. */

import type { Crossing, Library, LoadedModule, ModuleLoader, SandboxOptions } from "../index.ts";
import { Crossed, Synchronous } from "./references.ts";

const HOOKS = ["console", "now", "onCall", "onUnhandledRejection", "onError"] as const;
const MAX_MODULES_IN_WORKER = 10_000;

type SentLibrary = Omit<Library, "crossings"> & { crossings: [tag: string, target: string, unpacks: boolean][] };

export function optionsToSend(options: SandboxOptions): object {
  const sent: Record<string, unknown> = { ...options };
  for (const name of HOOKS) {
    const hook = options[name] as (...args: unknown[]) => unknown;
    if (typeof hook !== "function") continue;
    // Only the clock's result is wanted, and another's might not be fit to send.
    sent[name] = new Synchronous(name === "now" ? hook : (...args: unknown[]) => void hook(...args));
  }
  if (typeof options.modules === "function") sent.modules = new Synchronous(options.modules);
  if (options.libraries !== undefined) sent.libraries = options.libraries.map(libraryToSend);
  if (options.globals !== undefined) {
    // A sandbox keeps its own class where the host hands in its own under the same name.
    const isOwnClass = ([name, value]: [string, unknown]): boolean =>
      /^[A-Z]/.test(name) && Object(value) === value && Reflect.get(globalThis, name) === value;
    const entries = Object.entries(options.globals);
    if (entries.some(isOwnClass)) sent.globals = Object.fromEntries(entries.filter((entry) => !isOwnClass(entry)));
  }
  return sent;
}

const libraryToSend = ({ crossings = {}, ...library }: Library): SentLibrary => ({
  ...library,
  crossings: Object.entries(crossings).map(([tag, { target, unpack }]) => [tag, target, unpack !== undefined]),
});

export function receivedOptions(sent: SandboxOptions): SandboxOptions {
  const options = { ...sent };
  if (typeof sent.modules === "function") options.modules = sharingCode(sent.modules);
  if (sent.libraries !== undefined)
    options.libraries = (sent.libraries as unknown as SentLibrary[]).map(receivedLibrary);
  return options;
}

function receivedLibrary({ crossings, ...library }: SentLibrary): Library {
  const crossingOf = (tag: string, target: string, unpacks: boolean): Crossing => ({
    target,
    accepts: (value) => value instanceof Crossed && value.tag === tag,
    pack: (value: Crossed) => value.data,
    unpack: unpacks ? (data) => new Crossed(tag, data) : undefined,
  });
  return { ...library, crossings: Object.fromEntries(crossings.map((each) => [each[0], crossingOf(...each)])) };
}

const loadedModules = new Map<string, LoadedModule>();

/** Sandboxes share compiled code when a loader gives them one object, and each answer arrives here as a new one. */
function sharingCode(loader: ModuleLoader): ModuleLoader {
  const shared = (answer: Awaited<ReturnType<ModuleLoader>>) => {
    const loaded = answer as LoadedModule | undefined;
    if (loaded?.filename === undefined) return answer;
    const known = loadedModules.get(loaded.filename);
    if (known !== undefined && known.format === loaded.format && isSameSource(known.source, loaded.source))
      return known;
    if (loadedModules.size >= MAX_MODULES_IN_WORKER) loadedModules.clear();
    loadedModules.set(loaded.filename, loaded);
    return loaded;
  };
  return (...request) => {
    const answer = loader(...request);
    return answer instanceof Promise ? answer.then(shared) : shared(answer as LoadedModule);
  };
}

const isSameSource = (a: unknown, b: unknown): boolean =>
  a === b || (a instanceof Uint8Array && b instanceof Uint8Array && Buffer.compare(a, b) === 0);
