/**
 * What the host has opened for one run, to be closed when the run ends: iterators, and the signal of `withContext`.
 *
 * A run that ends well may leave the host with a generator or a stream that still reads from these. That one inherits
 * them, and they stay open until the host has finished with it.
 */

import { Bytes, type Cell, type Tracer } from "../../heap/cell.ts";
import type { Handle } from "./handle.ts";
import { Loans } from "./host-held-refs.ts";
import { cutShort } from "./host-iterators.ts";

export class RunResources implements Cell {
  mark = 0;
  readonly loans = new Loans();
  readonly iterables = new Set<Handle>();
  /** The guest's unfinished generators and streams that the run has given to the host, or has gone on with. */
  readonly heirs = new Set<Handle>();
  private controller: AbortController | undefined = undefined;

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    return this.controller.signal;
  }

  get isInherited(): boolean {
    return this.heirs.size > 0 && (this.iterables.size > 0 || this.controller !== undefined);
  }

  /** Without a reason, the signal gets the usual AbortError. */
  close(reason: unknown): void {
    for (const iterable of this.iterables) cutShort(iterable);
    for (const heir of this.heirs) heir.inherited?.delete(this);
    this.heirs.clear();
    this.controller?.abort(reason);
  }

  bytes(): number {
    return (this.iterables.size + this.heirs.size) * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    for (const iterable of this.iterables) tracer.value(iterable);
  }
}
