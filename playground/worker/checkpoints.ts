import type { Sandbox } from "../../src/index.ts";

const MAX_COUNT = 200;
const MAX_BYTES = 256 * 2 ** 20;

/** Forks of a run at its latest stops, for stepping back. The oldest make way, so that their memory is bounded. */
export class Checkpoints {
  private readonly kept: { fork: Sandbox; bytes: number }[] = [];

  get count(): number {
    return this.kept.length;
  }

  /** A sandbox that is too large by itself leaves none: stepping back must not skip a stop. */
  add(sandbox: Sandbox): void {
    const { kept } = this;
    const bytes = sandbox.usage.memory;
    let total = kept.reduce((sum, each) => sum + each.bytes, bytes);
    while (kept.length > 0 && (kept.length >= MAX_COUNT || total > MAX_BYTES)) total -= kept.shift()?.bytes ?? 0;
    if (bytes <= MAX_BYTES) kept.push({ fork: sandbox.fork(), bytes });
  }

  takeLatest(): Sandbox | undefined {
    return this.kept.pop()?.fork;
  }

  clear(): void {
    this.kept.length = 0;
  }
}
