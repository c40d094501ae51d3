/** https://w3c.github.io/user-timing/. The methods of the native `performance` call those of this module's export. */

import { defineInterface } from "../services.ts";
import { type Any, INSPECT, type Inspecting, isObject, needArguments, show, toDictionary } from "../webidl.ts";
import { EventTarget, listenersOf } from "./events.module.ts";

type Fields = { name: string; entryType: string; startTime: number; duration: number; detail: unknown };

class PerformanceEntry {
  readonly #fields: Fields;

  constructor(fields: Fields) {
    this.#fields = { ...fields, detail: structuredClone(fields.detail ?? null) };
  }

  get name(): string {
    return this.#fields.name;
  }

  get entryType(): string {
    return this.#fields.entryType;
  }

  get startTime(): number {
    return this.#fields.startTime;
  }

  get duration(): number {
    return this.#fields.duration;
  }

  get detail(): unknown {
    return this.#fields.detail;
  }

  toJSON(): Fields {
    return { ...this.#fields };
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, this.#fields, how);
  }
}
defineInterface(PerformanceEntry);

class PerformanceMark extends PerformanceEntry {}
defineInterface(PerformanceMark);

class PerformanceMeasure extends PerformanceEntry {}
defineInterface(PerformanceMeasure);

function toTime(value: Any): number {
  if (!(+value >= 0 && +value < Infinity)) throw new TypeError("A time must be finite and not negative");
  return +value;
}

class Timeline extends EventTarget {
  #entries: PerformanceEntry[] = [];

  #add(entry: PerformanceEntry): PerformanceEntry {
    this.#entries.push(entry);
    return entry;
  }

  /** A time, or the name of a mark. */
  #timeOf(value: Any): number | undefined {
    if (value === undefined || typeof value === "number") return value === undefined ? undefined : toTime(value);
    const mark = this.#entries.findLast(({ name, entryType }) => name === `${value}` && entryType === "mark");
    if (mark === undefined) throw new DOMException(`There is no mark named "${value}"`, "SyntaxError");
    return mark.startTime;
  }

  #clear(type: string, name: Any): void {
    const stays = (entry: PerformanceEntry) =>
      entry.entryType !== type || (name !== undefined && entry.name !== `${name}`);
    this.#entries = this.#entries.filter(stays);
  }

  mark(name: Any, options: Any): PerformanceEntry {
    needArguments("performance.mark", 1, arguments.length);
    const { detail, startTime = performance.now() } = toDictionary(options, "The options");
    const fields = { name: `${name}`, entryType: "mark", startTime: toTime(startTime), duration: 0, detail };
    return this.#add(new PerformanceMark(fields));
  }

  measure(name: Any, startOrOptions: Any, endMark: Any): PerformanceEntry {
    needArguments("performance.measure", 1, arguments.length);
    const options = isObject(startOrOptions) ? startOrOptions : { start: startOrOptions };
    const [start, end] = [this.#timeOf(options.start), this.#timeOf(options.end ?? endMark)];
    const length = options.duration === undefined ? undefined : toTime(options.duration);
    if (length !== undefined && (start === undefined) === (end === undefined)) {
      throw new TypeError("A duration goes with either a start or an end");
    }
    const startTime = start ?? (length === undefined ? 0 : (end as number) - length);
    const duration = length ?? (end ?? performance.now()) - startTime;
    const fields = { name: `${name}`, entryType: "measure", startTime, duration, detail: options.detail };
    return this.#add(new PerformanceMeasure(fields));
  }

  clearMarks(name: Any): void {
    this.#clear("mark", name);
  }

  clearMeasures(name: Any): void {
    this.#clear("measure", name);
  }

  getEntries(): PerformanceEntry[] {
    return this.#entries.toSorted((left, right) => left.startTime - right.startTime);
  }

  getEntriesByName(name: Any, type: Any): PerformanceEntry[] {
    const entries = type === undefined ? this.getEntries() : this.getEntriesByType(type);
    return entries.filter((entry) => entry.name === `${name}`);
  }

  getEntriesByType(type: Any): PerformanceEntry[] {
    return this.getEntries().filter(({ entryType }) => entryType === `${type}`);
  }

  toJSON(): object {
    return { timeOrigin: performance.timeOrigin };
  }
}

const timeline = new Timeline();
listenersOf(timeline).target = performance;

export default timeline;
