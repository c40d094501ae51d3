/** The protocol's `Profiler` domain. A profile that the host is taking goes on undisturbed, and the client gets a part of it. */

import type { CpuProfile } from "../index.ts";
import { type Methods, ProtocolError } from "./protocol.ts";
import type { Target } from "./target.ts";

export class ProfilerDomain {
  /** While it records: the time in the sandbox's profile at which it began, and whether it began that profile too. */
  private recording: { readonly from: number; readonly isOwn: boolean } | undefined = undefined;

  constructor(private readonly target: Target) {}

  readonly methods: Methods = {
    enable: () => {},
    disable: () => this.cancel(),
    // The interval is in steps, and grows with the profile.
    setSamplingInterval: () => {},
    start: () => {
      const { box } = this.target;
      const isOwn = !box.profiling;
      if (isOwn) box.profiling = true;
      this.recording ??= { from: box.profile().endTime, isOwn };
    },
    stop: () => {
      if (this.recording === undefined) throw new ProtocolError("No recording profiles found");
      const profile = this.withScripts(since(this.recording.from, this.target.box.profile()));
      this.cancel();
      return { profile };
    },
  };

  cancel(): void {
    if (this.recording?.isOwn && !this.target.isDisposed) this.target.box.profiling = false;
    this.recording = undefined;
  }

  /** Gives the functions the URLs and ids by which the client knows their scripts. */
  private withScripts(profile: CpuProfile): CpuProfile {
    const scripts = new Map([...this.target.scripts].map((script) => [script.source.filename, script]));
    for (const { callFrame } of profile.nodes) {
      const script = scripts.get(callFrame.url);
      Object.assign(callFrame, { url: script?.url ?? callFrame.url, scriptId: script?.id ?? "0" });
    }
    return profile;
  }
}

function since(startTime: number, profile: CpuProfile): CpuProfile {
  const { nodes, samples, timeDeltas, endTime } = profile;
  let time = profile.startTime;
  let dropped = 0;
  for (; dropped < samples.length && time + timeDeltas[dropped] < startTime; dropped++) {
    time += timeDeltas[dropped];
    // Which lines those samples were on is not known any more.
    const node = nodes[samples[dropped] - 1];
    node.hitCount--;
    node.positionTicks = [];
  }
  const deltas = timeDeltas.slice(dropped);
  if (deltas.length > 0) deltas[0] -= startTime - time;
  return { nodes, startTime, endTime, samples: samples.slice(dropped), timeDeltas: deltas };
}
