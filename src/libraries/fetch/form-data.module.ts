/** https://xhr.spec.whatwg.org/#interface-formdata */

import { makeIterable } from "../iterable.ts";
import { defineInterface } from "../services.ts";
import {
  type Any,
  INSPECT,
  type Inspecting,
  needArguments,
  type Pair,
  setPair,
  show,
  toUsvString,
  wrongType,
} from "../webidl.ts";
import { File, fileOfParts, isBlob, partsOf } from "./blob.module.ts";

export type Entry = Pair<string | File>;

export let entriesOf: (form: FormData) => readonly Entry[];

// https://html.spec.whatwg.org/multipage/form-control-infrastructure.html#create-an-entry
function toEntry(method: string, count: number, name: Any, value: Any, filename: Any): Entry {
  needArguments(`FormData.${method}`, 2, count);
  const key = toUsvString(name);
  if (!isBlob(value)) {
    if (count > 2 && filename !== undefined) throw wrongType("A value with a filename", "a Blob");
    return [key, toUsvString(value)];
  }
  if (value instanceof File && filename === undefined) return [key, value];
  const options = { type: value.type, lastModified: value instanceof File ? value.lastModified : undefined };
  return [key, fileOfParts(partsOf(value), filename === undefined ? "blob" : filename, options)];
}

function named(method: string, count: number, name: Any): (entry: Entry) => boolean {
  needArguments(`FormData.${method}`, 1, count);
  const key = toUsvString(name);
  return (entry) => entry[0] === key;
}

export class FormData {
  #entries: Entry[] = [];

  constructor(form: unknown = undefined) {
    if (form !== undefined) throw new TypeError("FormData takes no form here, as there is no document");
  }

  static {
    entriesOf = (form) => form.#entries;
    makeIterable(FormData, entriesOf);
  }

  append(name: Any, value: Any, filename: Any = undefined): void {
    const entry = toEntry("append", arguments.length, name, value, filename);
    this.#entries.push(entry);
  }

  delete(name: Any): void {
    const matches = named("delete", arguments.length, name);
    this.#entries = this.#entries.filter((entry) => !matches(entry));
  }

  get(name: Any): string | File | null {
    return this.#entries.find(named("get", arguments.length, name))?.[1] ?? null;
  }

  getAll(name: Any): (string | File)[] {
    return this.#entries.filter(named("getAll", arguments.length, name)).map((entry) => entry[1]);
  }

  has(name: Any): boolean {
    return this.#entries.some(named("has", arguments.length, name));
  }

  set(name: Any, value: Any, filename: Any = undefined): void {
    const entry = toEntry("set", arguments.length, name, value, filename);
    this.#entries = setPair(this.#entries, ...entry);
  }

  [INSPECT](...how: Inspecting): string {
    const groups = [...Map.groupBy(this.#entries, (entry) => entry[0])];
    const fields = groups.map(([name, all]) => [name, all.length === 1 ? all[0][1] : all.map((entry) => entry[1])]);
    return show(this, Object.fromEntries(fields), how);
  }
}
defineInterface(FormData);
