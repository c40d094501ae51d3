/**
 * Gets the host's garbage collector to run. JavaScript has no call for that, but every engine collects when large
 * buffers pile up, and a buffer that is never written takes no real memory. A weak reference shows when it has happened.
 */

const BALLAST_BYTES = 2 ** 26;
const MAX_BALLAST = 16;
const MAX_ROUNDS = 256;
/** A collection that is not urgent waits so many times as long as the last one took. */
const REST_FACTOR = 20;

let next: Promise<boolean> | undefined;
let latest: Promise<unknown> | undefined;
let restsUntil = 0;

/** On Cloudflare Workers the buffers would count against the isolate's own limit. */
export const canCollect = (): boolean =>
  typeof WeakRef === "function" &&
  (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent !== "Cloudflare-Workers";

const nextTask = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 0));

async function awaitOneCollection(): Promise<boolean> {
  // Reading a weak reference saves its target from a collection that is under way, so each is read only once.
  const witnesses = Array.from({ length: MAX_ROUNDS }, () => new WeakRef({}));
  const ballast: ArrayBuffer[] = [];
  await nextTask();
  for (const witness of witnesses) {
    if (ballast.push(new ArrayBuffer(BALLAST_BYTES)) > MAX_BALLAST) ballast.shift();
    await nextTask();
    if (witness.deref() === undefined) return true;
  }
  return false;
}

async function provoke(): Promise<boolean> {
  const start = performance.now();
  try {
    // The first may have begun earlier, and have marked what has been dropped since.
    return (await awaitOneCollection()) && (await awaitOneCollection());
  } catch {
    // The host has no room for the ballast.
    return false;
  } finally {
    restsUntil = performance.now() + REST_FACTOR * (performance.now() - start);
  }
}

/** True once a collection has run that began after this call. All who ask before it begins share it. */
export function collect(): Promise<boolean> {
  next ??= Promise.resolve(latest).then(() => {
    next = undefined;
    return provoke();
  });
  latest = next;
  return next;
}

/** The milliseconds for which a collection that is not urgent should wait. */
export const collectorRest = (): number => Math.max(restsUntil - performance.now(), 0);
