/** Guest values as the protocol's remote objects, and the ids by which one client holds them. No script's code runs here. */

import type { Mirror, MirrorProperty } from "../index.ts";
import { invalid, type Params, ProtocolError } from "./protocol.ts";
import type { Scripts } from "./scripts.ts";

export interface RemoteObject {
  type: string;
  subtype?: string;
  className?: string;
  description?: string;
  value?: unknown;
  unserializableValue?: string;
  objectId?: string;
  preview?: object;
}

/** What has properties but is no guest value: a scope, the entries of a collection, or one of those. */
export interface Listing {
  readonly subtype?: string;
  readonly description: string;
  members(): [name: string, value: Mirror | Listing][];
}

export const isMirror = (held: Mirror | Listing): held is Mirror => "type" in held;

const PREVIEW_PROPERTIES = 5;
const PREVIEW_ELEMENTS = 100;
/** The properties among which a preview looks for enumerable ones. */
const PREVIEW_REACH = 50;
const PREVIEW_TEXT = 100;
/** Clients ask for the elements of longer arrays in parts. */
const MAX_ITEMS = 10_000;
/** A held value is not counted as the sandbox's memory, so a group forgets its oldest. */
const MAX_LOGGED = 10_000;

/** Clients run JavaScript on what has a subtype, so apfl's values have none. */
const APFL_KINDS = ["list", "dict", "pair"];
const HAS_ELEMENTS = ["array", "typedarray", "list"];
const HAS_ENTRIES = ["map", "set"];
const TOLD_BY_TEXT = ["error", "regexp", "date"];

const isOf = (kinds: string[], { kind }: Mirror): boolean => kinds.includes(kind as string);
const hasIdentity = ({ type }: Mirror): boolean => type === "object" || type === "function" || type === "symbol";
const clip = (text: string): string => (text.length > PREVIEW_TEXT ? `${text.slice(0, PREVIEW_TEXT)}…` : text);

/** Clients take a function's name from this. */
function functionText(mirror: Mirror): string {
  if (mirror.definition !== undefined) return mirror.definition.text;
  const name = mirror.properties(PREVIEW_REACH).find((each) => each.name === "name")?.value?.value;
  return `function ${typeof name === "string" ? clip(name) : ""}() { [native code] }`;
}

/** All but the id and the preview. */
function describe(mirror: Mirror): RemoteObject {
  const { type, value, kind, size } = mirror;
  if (type === "null") return { type: "object", subtype: "null", value: null };
  if (type === "bigint") return { type, unserializableValue: `${value}n`, description: `${value}n` };
  if (type === "number") {
    const description = Object.is(value, -0) ? "-0" : `${value}`;
    const fitsJson = Number.isFinite(value) && description !== "-0";
    return fitsJson ? { type, value, description } : { type, unserializableValue: description, description };
  }
  if (type === "symbol") return { type, description: mirror.text() };
  if (type === "function") return { type, className: "Function", description: functionText(mirror) };
  if (type !== "object") return { type, value };
  const className = mirror.className ?? kind ?? "Object";
  if (kind === "library") return { type, className, description: clip(mirror.text().replace(/\n */g, " ")) };
  const description = isOf(TOLD_BY_TEXT, mirror) ? mirror.text() : className + (size === undefined ? "" : `(${size})`);
  return { type, subtype: isOf(APFL_KINDS, mirror) ? undefined : kind, className, description };
}

function brief(mirror: Mirror): { type: string; subtype?: string; value: string } {
  const { type, subtype, description, value } = describe(mirror);
  return { type, subtype, value: type === "function" ? "" : clip(description ?? `${value}`) };
}

const keyText = (key: Mirror): string => (key.type === "string" ? (key.value as string) : key.text());

/** Elements, and the entries of an apfl dict, as properties. */
function itemsOf(mirror: Mirror, count: number): MirrorProperty[] {
  if (!isOf(HAS_ELEMENTS, mirror) && mirror.kind !== "dict") return [];
  return mirror.items(0, count).map(({ key, value }) => ({
    name: keyText(key),
    kind: "property",
    value,
    writable: !isOf(APFL_KINDS, mirror),
    enumerable: true,
    configurable: true,
  }));
}

function previewOf(mirror: Mirror, isNested = false): object {
  const { type, subtype, description, value } = describe(mirror);
  const head = { type, subtype, description: isNested ? clip(description ?? `${value}`) : description };
  if (mirror.type !== "object" || mirror.kind === "library") return { ...head, overflow: false, properties: [] };
  const mostItems = isOf(HAS_ELEMENTS, mirror) && !isNested ? PREVIEW_ELEMENTS : PREVIEW_PROPERTIES;
  const items = itemsOf(mirror, mostItems + 1);
  const named = mirror
    .properties(PREVIEW_REACH)
    .filter(({ kind, name, enumerable }) => (kind === "property" ? enumerable : name !== "[[Prototype]]"));
  const properties = [...items.slice(0, mostItems), ...named.slice(0, PREVIEW_PROPERTIES)].map(({ name, value }) => ({
    name,
    ...(value === undefined ? { type: "accessor" } : brief(value)),
  }));
  const overflow = items.length > mostItems || named.length > PREVIEW_PROPERTIES;
  if (isNested || !isOf(HAS_ENTRIES, mirror)) return { ...head, overflow, properties };
  const entries = mirror.items(0, PREVIEW_PROPERTIES).map(({ key, value }) => ({
    key: hasKeys(mirror) ? previewOf(key, true) : undefined,
    value: previewOf(value, true),
  }));
  return { ...head, overflow: overflow || (mirror.size ?? 0) > entries.length, properties, entries };
}

const hasKeys = ({ kind }: Mirror): boolean => kind === "map";

function entriesOf(collection: Mirror): Listing {
  const entry = (key: Mirror, value: Mirror): Listing => ({
    subtype: "internal#entry",
    description: hasKeys(collection) ? `{${clip(key.text())} => ${clip(value.text())}}` : clip(value.text()),
    members: () => Object.entries(hasKeys(collection) ? { key, value } : { value }),
  });
  const items = collection.items(0, MAX_ITEMS);
  // With the subtype "array", clients would run JavaScript on it.
  return {
    description: `Entries(${items.length})`,
    members: () => items.map(({ key, value }, i) => [`${i}`, entry(key, value)]),
  };
}

export const prototypeOf = (properties: MirrorProperty[]): Mirror | undefined =>
  properties.find(({ kind, name }) => kind === "internal" && name === "[[Prototype]]")?.value;

export class RemoteObjects {
  private readonly byId = new Map<string, { held: Mirror | Listing; group: string }>();
  private readonly groups = new Map<string, Set<string>>();
  private count = 0;

  constructor(private readonly scripts: Scripts) {}

  wrap(held: Mirror | Listing, group: string, hasPreview = false): RemoteObject {
    if (!isMirror(held)) {
      const { subtype, description } = held;
      return { type: "object", subtype, className: "Object", description, objectId: this.hold(held, group) };
    }
    const remote = describe(held);
    if (hasIdentity(held)) remote.objectId = this.hold(held, group);
    if (hasPreview && held.type === "object") remote.preview = previewOf(held);
    return remote;
  }

  private hold(held: Mirror | Listing, group: string): string {
    const id = `${++this.count}`;
    this.byId.set(id, { held, group });
    this.groups.set(group, (this.groups.get(group) ?? new Set<string>()).add(id));
    return id;
  }

  find(id: string): { held: Mirror | Listing; group: string } {
    const found = this.byId.get(id);
    if (found === undefined) throw new ProtocolError("Could not find object with given id");
    return found;
  }

  release(id: string): void {
    this.groups.get(this.byId.get(id)?.group ?? "")?.delete(id);
    this.byId.delete(id);
  }

  releaseGroup(group: string): void {
    for (const id of this.groups.get(group) ?? []) this.byId.delete(id);
    this.groups.delete(group);
  }

  /** Forgets the oldest of a group that a script makes grow. */
  trim(group: string): void {
    const ids = this.groups.get(group) ?? new Set();
    for (const id of ids) {
      if (ids.size <= MAX_LOGGED) break;
      this.release(id);
    }
  }

  /** What a `Runtime.CallArgument` stands for. */
  argument(given: Params): unknown {
    if (given.has("objectId")) {
      const { held } = this.find(given.text("objectId"));
      if (!isMirror(held)) throw new ProtocolError("A scope or a list of entries is no value");
      return held;
    }
    if (!given.has("unserializableValue")) return given.any("value");
    const text = given.text("unserializableValue");
    if (/^-?\d+n$/.test(text)) return BigInt(text.slice(0, -1));
    if (/^(NaN|-?Infinity|-0)$/.test(text)) return Number(text);
    throw invalid("unserializableValue", "NaN, Infinity, -Infinity, -0 or a BigInt");
  }

  /** `Runtime.getProperties` */
  properties(params: Params): object {
    const { held, group } = this.find(params.text("objectId"));
    const wantsAccessors = params.flag("accessorPropertiesOnly");
    const hasPreview = params.flag("generatePreview");
    const wrap = (value: Mirror | Listing | undefined): RemoteObject | undefined =>
      value && this.wrap(value, group, hasPreview);
    if (!isMirror(held)) {
      const attributes = { writable: true, configurable: true, enumerable: true, isOwn: true };
      const members = wantsAccessors ? [] : held.members();
      return { result: members.map(([name, value]) => ({ name, value: wrap(value), ...attributes })) };
    }

    const own = held.properties(MAX_ITEMS);
    const wantsItems = !wantsAccessors && !params.flag("nonIndexedPropertiesOnly");
    const items = wantsItems ? itemsOf(held, MAX_ITEMS) : [];
    const ordinary = [...items, ...own.filter(({ kind }) => kind === "property")];
    const ownCount = ordinary.length;
    if (!params.flag("ownProperties")) addInherited(ordinary, own);
    const parts = ({ name, value, get, set, symbol }: MirrorProperty): object => {
      const accessor = value === undefined ? { get: wrap(get) ?? NOTHING, set: wrap(set) ?? NOTHING } : undefined;
      return { name, symbol: wrap(symbol), value: wrap(value), ...accessor };
    };
    const isWanted = ({ value }: MirrorProperty): boolean => !wantsAccessors || value === undefined;
    const result = ordinary.flatMap((property, i) => {
      const { writable, configurable = false, enumerable = false } = property;
      return isWanted(property)
        ? [{ ...parts(property), writable, configurable, enumerable, isOwn: i < ownCount }]
        : [];
    });
    const privateProperties = own.filter((each) => each.kind === "private" && isWanted(each)).map(parts);
    if (wantsAccessors) return { result, privateProperties };

    const internalProperties = own.filter(({ kind }) => kind === "internal").map(parts);
    const addInternal = (name: string, value: unknown): number => internalProperties.push({ name, value });
    if (isOf(HAS_ENTRIES, held)) addInternal("[[Entries]]", wrap(entriesOf(held)));
    const listsItems = isOf(HAS_ENTRIES, held) || (wantsItems && isOf(HAS_ELEMENTS, held));
    if (ownCount >= MAX_ITEMS || (listsItems && (held.size ?? 0) > MAX_ITEMS)) {
      addInternal("[[Shown]]", { type: "string", value: `only the first ${MAX_ITEMS} items` });
    }
    if (held.definition !== undefined) {
      const value = this.scripts.of(held.definition.source).locationOf(held.definition.start);
      addInternal("[[FunctionLocation]]", {
        type: "object",
        subtype: "internal#location",
        value,
        description: "Object",
      });
    }
    return { result, privateProperties, internalProperties };
  }
}

const NOTHING: RemoteObject = { type: "undefined" };

function addInherited(list: MirrorProperty[], own: MirrorProperty[]): void {
  const seen = new Set(list.map(({ name }) => name));
  for (let holder = prototypeOf(own); holder !== undefined; ) {
    const properties = holder.properties();
    for (const property of properties) {
      if (property.kind === "property" && !seen.has(property.name)) list.push(property);
      seen.add(property.name);
    }
    holder = prototypeOf(properties);
  }
}
