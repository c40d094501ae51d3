/**
 * The guest's side of code mode. A script can call the bridge itself, so nothing here is trusted: the host checks
 * inputs and keeps the approvals. Stored states hold this source, so the bridge's functions must keep their meaning.
 */

import type { Library } from "../index.ts";

export const BRIDGE = "__cordonBridge";
export const ENTER = "__cordonEnter";
export const TO_JSON = "agent#toJson";
export const TAKE_MISS = "agent#takeMiss";

const source = `
const { hostData } = require("cordon:library");
const MAX_DEPTH = 500;
let miss;

function toData(value, key, parents) {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value === "symbol") return String(value);
  if (typeof value === "function") return "[Function " + (value.name || "anonymous") + "]";
  if (typeof value !== "object" || value === null) return value;
  if (parents.has(value)) return "[Circular]";
  if (parents.size >= MAX_DEPTH) throw new RangeError("The value is nested over " + MAX_DEPTH + " deep");
  parents.add(value);
  const given = typeof value.toJSON === "function" ? value.toJSON(String(key)) : value;
  const data = given === value ? objectToData(value, parents) : toData(given, key, parents);
  parents.delete(value);
  return data;
}

function objectToData(value, parents) {
  const list = (items) => Array.from(items, (item, index) => toData(item, index, parents));
  const record = (entries) => {
    const data = { __proto__: null };
    for (const [key, item] of entries) if (typeof item !== "function") data[key] = toData(item, key, parents);
    return data;
  };
  if (Array.isArray(value)) return list(value);
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return record(Object.entries(value));
  if (value instanceof Map) return Array.from(value.keys()).every((key) => typeof key === "string") ? record(value) : list(value);
  if (value instanceof Error) return record([["name", value.name], ["message", value.message], ...Object.entries(value), ["cause", value.cause]]);
  if (value instanceof Promise) return "[Promise: await it]";
  if (value instanceof RegExp) return String(value);
  if (value instanceof ArrayBuffer) return list(new Uint8Array(value));
  if (value instanceof Number || value instanceof String || value instanceof Boolean) return value.valueOf();
  return Symbol.iterator in value ? list(value) : record(Object.entries(value));
}

const toJson = (value) => JSON.stringify(toData(value, "", new Set()));

async function call(key, input = {}) {
  const bridge = globalThis.${BRIDGE};
  const { value, approval } = await bridge.call(key, toJson(input));
  if (approval === undefined) return value;
  try {
    await bridge.wait(approval);
  } catch {
    throw new Error("The call needs approval, but its script had ended without awaiting it");
  }
  return (await bridge.finish(approval)).value;
}

function group(path) {
  const members = { __proto__: null };
  const find = (name) => {
    if (typeof name !== "string") return undefined;
    if (name in members) return members[name];
    const key = JSON.stringify([...path, name]);
    const kind = hostData("agent", key);
    if (kind === undefined) return undefined;
    return (members[name] = kind === true ? { [name]: (input) => call(key, input) }[name] : group([...path, name]));
  };
  const shown = { [Symbol.for("nodejs.util.inspect.custom")]() { return { ...this }; } };
  return new Proxy(shown, {
    get(target, name) {
      const found = find(name) ?? target[name];
      if (found === undefined && typeof name === "string" && name !== "then" && name !== "toJSON") miss = [...path, name];
      return found;
    },
    has: (target, name) => find(name) !== undefined || name in target,
    ownKeys: () => hostData("agent", JSON.stringify(path)) ?? [],
    getOwnPropertyDescriptor: (_, name) => find(name) && { value: find(name), enumerable: true, configurable: true },
    defineProperty: () => false,
    preventExtensions: () => false,
  });
}

const tools = group([]);

function enter(entry, mayBeHelper) {
  if (typeof entry !== "function" || /^class\\b/.test(String(entry))) return entry;
  const parameters = /^[^(=]*\\(([^)]*)|^(?:async)?([^=]*)/.exec(String(entry)).slice(1).join("");
  if (/^\\s*tools\\b/.test(parameters)) return entry(tools);
  if (/^\\s*\\{[^}]*\\btools\\b/.test(parameters)) return entry({ tools });
  return mayBeHelper && entry.length > 0 ? undefined : entry();
}

function takeMiss() {
  const path = miss;
  miss = undefined;
  return path;
}

Object.assign(exports, { tools, enter, toJson, takeMiss });
`;

const modules = { agent: source };
const globals = { tools: "agent#tools", [ENTER]: "agent#enter" };

export const agentLibrary = (outline: Library["data"]): Library => ({ name: "agent", modules, globals, data: outline });
