/**
 * Samples the stack by steps, so a profile is repeatable and the same on every tier. It charges nothing, and keeps no
 * cell and no source alive.
 *
 * The meter says when a sample is due, but only the driver sees frames, and only those of one level of re-entry. So a
 * sample starts empty and grows outward: the native that was charging gives its name as it returns, and then each
 * level's driver adds its frames. The samples that still wait are always the latest ones.
 *
 * The steps are divided into intervals, with one sample in each. When there are too many, every other sample is dropped
 * and the interval doubles.
 */

import { type Code, isLibrary, sourceOffsetAt } from "../bytecode/code.ts";
import { Op } from "../bytecode/opcodes.ts";
import { locationOf } from "../bytecode/source-map.ts";
import { copyOf } from "../heap/host-strings.ts";
import type { Meter, Sampler } from "../heap/meter.ts";
import { clip, nameOf } from "../objects/js/errors/describe.ts";
import type { Executable } from "../objects/js/kinds/executable.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import type { CpuProfile, CpuProfileNode } from "./cpu-profile.ts";
import type { Frame } from "./frame.ts";
import { Next, type Stack } from "./stack.ts";

const FIRST_INTERVAL = 32;
const MAX_SAMPLES = 16_384;
const MAX_NODES = 50_000;
/** The innermost frames of one level that a sample has. */
const MAX_FRAMES = 255;
const MAX_URL = 1024;
/**
 * Times are multiples of it, which are exact as milliseconds. With others, DevTools' rounding can make a call end after the
 * next has begun, and its tables then add up wrongly.
 */
const TICK = 125;
/** DevTools shows nothing of a profile that starts at 0. */
const START_TIME = TICK;

/** A function as a profile shows it. A built-in has no line. */
interface Label {
  readonly key: string;
  readonly name: string;
  readonly url: string;
  readonly line: number;
  readonly column: number;
}

function labelOf(name: string, url = "", line = 0, column = 0): Label {
  // A copy, because a slice would keep its whole source.
  const texts = { name: copyOf(clip(name)), url: copyOf(url.slice(0, MAX_URL)) };
  return { key: `${line}:${column}:${texts.name}:${texts.url}`, ...texts, line, column };
}

const ROOT = labelOf("(root)");
/** Work outside any function, such as compiling a source and copying its value. */
const PROGRAM = labelOf("(program)");
const OVERFLOW = labelOf("(too many call paths)");

const builtinLabel = (intrinsic: string): Label =>
  labelOf(
    intrinsic
      .replace(/^(globalThis|shell|commandLine|apfl(\.modules)?)\.(?=.)/, "")
      .replace(/\.@@(\w+)/, "[Symbol.$1]")
      .replace(/^(.*)#([gs]et)$/, "$2 $1"),
  );

class CallPath {
  children: Map<string, CallPath> | undefined = undefined;

  constructor(
    readonly label: Label,
    readonly parent: CallPath | undefined,
  ) {}

  /** Outermost first, without the root. */
  get labels(): Label[] {
    const labels: Label[] = [];
    for (let path: CallPath = this; path.parent !== undefined; path = path.parent) labels.push(path.label);
    return labels.reverse();
  }
}

interface Sample {
  /** In steps since the profile began. */
  readonly at: number;
  path: CallPath;
  /** The level of re-entry whose frames it needs next, or -1. */
  level: number;
  /** Only the native that was charging may name itself. */
  isNew: boolean;
  /** In the innermost function, or 0. */
  line: number;
}

export class Profiler implements Sampler {
  private readonly root = new CallPath(ROOT, undefined);
  private pathCount = 1;
  private samples: Sample[] = [];
  private interval = FIRST_INTERVAL;
  /** Where the next sample is, in steps since the profile began. */
  private nextAt = 0;
  /** Null for the helpers of built-ins. */
  private readonly labels = new WeakMap<Executable, Label | null>();
  /** The native whose work each suspended task is. */
  private readonly tasks = new WeakMap<object, JsObject>();

  constructor(
    private readonly meter: Meter,
    private readonly machine: { readonly level: number },
  ) {
    meter.sampleWith(this, this.plan());
  }

  /** Chooses a place in the next interval, and gives the steps to it. A fixed place could keep time with a loop. */
  private plan(): number {
    const { nextAt, interval } = this;
    const index = this.samples.length;
    let hash = Math.imul(index + 1, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    this.nextAt = Math.floor((index + ((hash ^ (hash >>> 13)) >>> 0) / 2 ** 32) * interval);
    return this.nextAt - nextAt;
  }

  sample(): number {
    this.samples.push({ at: this.nextAt, path: this.root, level: this.machine.level, isNew: true, line: 0 });
    if (this.samples.length === MAX_SAMPLES) {
      this.samples = this.samples.filter((_, index) => ((index ^ (index >> 1)) & 1) === 0);
      this.interval *= 2;
    }
    return this.plan();
  }

  /** The index of the first sample that waits for this level or a deeper one. */
  private firstWaiting(level: number): number {
    let index = this.samples.length;
    while (index > 0 && this.samples[index - 1].level >= level) index--;
    return index;
  }

  /** Whether the code at this level should unwind. */
  get wantsFrames(): boolean {
    return (this.samples.at(-1)?.level ?? -1) >= this.machine.level;
  }

  /** A native has returned. `callee` is undefined for an operation, whose steps count as its caller's. */
  afterNative(stack: Stack, callee: JsObject | undefined): void {
    // It only called the code that the samples are of.
    if (stack.isUnwinding) return;
    if (callee !== undefined && stack.next === Next.Resume && !this.tasks.has(stack.value as object)) {
      this.tasks.set(stack.value as object, callee);
    }
    let path: CallPath | undefined;
    for (const sample of this.samples.slice(this.firstWaiting(this.machine.level))) {
      if (sample.isNew && callee !== undefined) {
        const intrinsic = callee.shape.dictionary?.builtin?.name;
        path ??= this.child(this.root, intrinsic ? builtinLabel(intrinsic) : labelOf(nameOf(callee)));
        sample.path = path;
      }
      sample.isNew = false;
    }
  }

  afterTask(stack: Stack, task: object): void {
    this.afterNative(stack, this.tasks.get(task));
  }

  /** Adds the frames of the current level to the samples that wait for them. */
  addFrames(top: Frame | undefined): void {
    if (!this.wantsFrames) return;
    const { level } = this.machine;
    const labels: Label[] = [];
    for (let frame = top; frame !== undefined && labels.length < MAX_FRAMES; frame = frame.caller) {
      const label = this.labelFor(frame.feedback.executable);
      if (label !== null) labels.push(label);
    }
    const base = this.extend(this.root, labels.reverse());
    const longer = new Map<CallPath, CallPath>();
    for (const sample of this.samples.slice(this.firstWaiting(level))) {
      let inner = sample.path;
      if (inner === this.root && top !== undefined) {
        const builtin = apflBuiltinIn(top);
        if (builtin === undefined) sample.line = lineOf(top);
        else inner = this.child(inner, builtinLabel(builtin));
      }
      sample.path = longer.get(inner) ?? this.extend(base, inner.labels);
      longer.set(inner, sample.path);
      sample.level = level - 1;
      sample.isNew = false;
    }
  }

  /** No frames deeper than this level are to come. With -1, none at all. */
  leaveTo(level: number): void {
    for (const sample of this.samples.slice(this.firstWaiting(level + 1))) sample.level = level;
  }

  private labelFor(executable: Executable): Label | null {
    let label = this.labels.get(executable);
    if (label === undefined) {
      label = labelOfCode(executable);
      this.labels.set(executable, label);
    }
    return label;
  }

  /** What a built-in calls of other built-ins is its own affair. */
  private extend(base: CallPath, labels: readonly Label[]): CallPath {
    let path = base;
    for (const label of labels) {
      if (path.label === OVERFLOW) break;
      if (label.line > 0 || path.label.line > 0 || path === this.root) path = this.child(path, label);
    }
    return path;
  }

  private child(parent: CallPath, label: Label): CallPath {
    parent.children ??= new Map();
    let child = parent.children.get(label.key);
    if (child === undefined) {
      if (this.pathCount >= MAX_NODES && label.line > 0) return this.child(parent, OVERFLOW);
      child = new CallPath(label, parent);
      parent.children.set(label.key, child);
      this.pathCount++;
    }
    return child;
  }

  toProfile(): CpuProfile {
    const nodes = new Map<CallPath, CpuProfileNode>();
    const scriptIds = new Map<string, number>([["", 0]]);
    const add = (path: CallPath): CpuProfileNode => {
      const { name, url, line, column } = path.label;
      if (!scriptIds.has(url)) scriptIds.set(url, scriptIds.size);
      const scriptId = `${scriptIds.get(url)}`;
      const callFrame = { functionName: name, scriptId, url, lineNumber: line - 1, columnNumber: column - 1 };
      const node = { id: nodes.size + 1, callFrame, hitCount: 0, children: [], positionTicks: [] };
      nodes.set(path, node);
      nodes.get(path.parent as CallPath)?.children.push(node.id);
      return node;
    };
    add(this.root);
    const samples = this.samples.map(({ path, line }) => {
      const leaf = path === this.root ? this.child(path, PROGRAM) : path;
      const missing: CallPath[] = [];
      for (let at = leaf; !nodes.has(at); at = at.parent as CallPath) missing.push(at);
      missing.reverse().forEach(add);
      const node = nodes.get(leaf) as CpuProfileNode;
      node.hitCount++;
      if (line > 0 && leaf.label.line > 0) {
        const known = node.positionTicks.find((ticks) => ticks.line === line);
        if (known === undefined) node.positionTicks.push({ line, ticks: 1 });
        else known.ticks++;
      }
      return node.id;
    });
    const times = this.samples.map(({ at }) => at - (at % TICK));
    const timeDeltas = times.map((time, i) => time - (times[i - 1] ?? 0));
    const endTime = START_TIME + this.nextAt - this.meter.stepsUntilSample;
    return { nodes: [...nodes.values()], startTime: START_TIME, endTime, samples, timeDeltas };
  }
}

/** apfl calls most of its built-ins as operations. */
function apflBuiltinIn({ feedback, offset }: Frame): string | undefined {
  const name = feedback.words[offset] === Op.CallIntrinsic ? feedback.nameAt(offset + 2) : "";
  return name.startsWith("apfl.") ? name : undefined;
}

function lineOf({ feedback: { code }, offset }: Frame): number {
  return code.source.builtin ? 0 : locationOf(code.source, sourceOffsetAt(code, offset)).line;
}

function labelOfCode(executable: Executable): Label | null {
  const { name, source, start } = executable.code as Code;
  if (!source.builtin) {
    const { filename, line, column } = locationOf(source, start);
    return labelOf(name, filename, line, column);
  }
  if (isLibrary(source)) return labelOf(name || source.filename);
  if (source.language === "apfl") return name === "" || name.startsWith("%") ? null : labelOf(name);
  if (name === "loadLibraryModule") return labelOf("(loading a library)");
  // A helper's intrinsic name is that of its code.
  for (const [intrinsic, { payload }] of executable.realm.intrinsics) {
    if (payload === executable && intrinsic !== name) return builtinLabel(intrinsic);
  }
  return null;
}
