import { Backlog } from "../backlog.ts";
import type { Batch, Entry } from "../protocol.ts";

const PERIOD = 100;
const MESSAGES_PER_PERIOD = 20;

/**
 * Sends output to the page. A trickle goes out at once, since the script may not pause again soon. A flood goes out in
 * batches, less what the page would scroll away unseen.
 */
export class Outlet {
  private readonly backlog = new Backlog();
  private periodEnds = 0;
  private allowance = 0;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(private readonly send: (batch: Batch) => void) {}

  write(entry: Entry): void {
    this.backlog.add(entry);
    const now = performance.now();
    if (now > this.periodEnds) {
      this.periodEnds = now + PERIOD;
      this.allowance = MESSAGES_PER_PERIOD;
    }
    if (this.allowance-- > 0) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), PERIOD);
  }

  /** For a script that gives the timer no turn. */
  flushIfDue(): void {
    if (this.timer !== undefined && performance.now() > this.periodEnds) this.flush();
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.backlog.length > 0) this.send(this.backlog.take());
  }
}
