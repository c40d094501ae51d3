/** The host's event loop, on any host. */

// Taken once, so that a host's fake timers cannot stall a run.
const { setImmediate, setTimeout, clearTimeout } = globalThis as typeof globalThis;

/** A longer delay overflows, and rings at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** `setTimeout` costs a millisecond, or four in a browser, and messages starve Node's timers. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (setImmediate !== undefined) setImmediate(resolve);
    else if ("requestAnimationFrame" in globalThis) {
      const { port1, port2 } = new MessageChannel();
      port1.addEventListener("message", () => {
        port1.close();
        resolve();
      });
      port1.start();
      port2.postMessage(0);
    } else setTimeout(resolve, 0);
  });
}

/** One host timer, which is left alone as long as its time stays the same. It may ring early. */
export class Alarm {
  private at = Infinity;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(private readonly ring: () => void) {}

  /** By `performance.now`. Infinity turns it off. */
  set(at: number): void {
    if (at === this.at) return;
    clearTimeout(this.timer);
    this.at = at;
    if (at === Infinity) return;
    const delay = Math.min(Math.max(Math.ceil(at - performance.now()), 0), LONGEST_DELAY);
    this.timer = setTimeout(() => {
      this.at = Infinity;
      this.ring();
    }, delay);
  }
}
