/**
 * Writes tools as a .d.ts file. Names, descriptions and constants come from strangers, so each goes through `quoted`,
 * `comment` or `aliasName`. A type may allow more than its schema does, but the file must always compile.
 */

import type { Schema as JsonSchema } from "@cfworker/json-schema";
import { describeSchema, isIdentifier, type Schema, type SchemaDocument } from "./schema.ts";
import type { Entry } from "./toolbox.ts";

const MAX_DEPTH = 64;
/** What a type cannot say goes in its comment. */
const NOTED = ["default", "format", "pattern", "minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems"];

const quoted = (value: unknown): string =>
  JSON.stringify(value).replace(/[\u0085\u2028\u2029]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
const keyText = (name: string): string => (isIdentifier(name) && name !== "new" ? name : quoted(name));
const block = (members: string[]): string =>
  members.length === 0 ? "{}" : `{\n${members.join("\n").replace(/^/gm, "  ")}\n}`;
const listOf = <Item>(value: Item[] | undefined): Item[] => (Array.isArray(value) ? value : []);
const isObject = (schema: unknown): schema is JsonSchema => typeof schema === "object" && schema !== null;

function comment(...texts: unknown[]): string {
  const text = texts.filter((each) => typeof each === "string" && each.trim() !== "").join("\n");
  if (text === "") return "";
  const lines = text
    .trim()
    .replaceAll("*/", "*\\/")
    .split(/\r\n|[\n\r\u0085\u2028\u2029]/);
  return lines.length === 1 ? `/** ${lines[0]} */\n` : `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */\n`;
}

function commentOf(schema: Schema): string {
  if (!isObject(schema)) return "";
  // zod gives every integer these bounds.
  const noted = NOTED.filter((key) => key in schema && Math.abs(schema[key]) !== Number.MAX_SAFE_INTEGER);
  const tags = noted
    .filter((key) => key !== "pattern" || !schema.format)
    .map((key) => `@${key} ${quoted(schema[key])}`);
  return comment(schema.description, tags.join(" "), schema.deprecated && "@deprecated");
}

/** The alternatives of a union. None is `never`. */
type Union = string[];
const UNKNOWN: Union = ["unknown"];

const textOf = (union: Union): string =>
  union.includes("unknown") ? "unknown" : [...new Set(union)].join(" | ") || "never";
const operand = (union: Union): string =>
  union.length > 1 || union[0]?.includes(" & ") ? `(${textOf(union)})` : textOf(union);

/** Writes the types of one schema, and adds those that it refers to to `aliases`. */
class TypeWriter {
  private readonly names = new Map<Schema, string>();

  constructor(
    private readonly document: SchemaDocument,
    private readonly prefix: string,
    private readonly aliases: Map<string, string>,
  ) {}

  write(): string {
    const { root } = this.document;
    const type = textOf(this.union(root, 0));
    return this.names.get(root) ?? type;
  }

  private union(schema: Schema | undefined, depth: number): Union {
    if (schema === false) return [];
    if (!isObject(schema) || depth > MAX_DEPTH) return UNKNOWN;
    const inner = (each: Schema): Union => this.union(each, depth + 1);
    const parts = [
      this.ownUnion(schema, depth + 1),
      this.reference(schema, depth + 1),
      ...listOf(schema.allOf).map(inner),
      ...[schema.anyOf, schema.oneOf].filter(Array.isArray).map((choices) => choices.flatMap(inner)),
    ].filter((part) => !part.includes("unknown"));
    const union = parts.length > 1 ? [parts.map(operand).join(" & ")] : (parts[0] ?? UNKNOWN);
    return schema.nullable === true ? [...union, "null"] : union;
  }

  private ownUnion(schema: JsonSchema, depth: number): Union {
    if ("const" in schema) return [quoted(schema.const)];
    if (Array.isArray(schema.enum)) return schema.enum.map(quoted);
    const implied = schema.properties || schema.required ? "object" : schema.items || schema.prefixItems ? "array" : "";
    return [schema.type ?? implied].flat().map((type) => {
      if (type === "object") return this.objectType(schema, depth);
      if (type === "array") return this.arrayType(schema, depth);
      if (type === "integer") return "number";
      return ["string", "number", "boolean", "null"].includes(type) ? type : "unknown";
    });
  }

  private objectType(schema: JsonSchema, depth: number): string {
    const required = new Set(listOf(schema.required).map(String));
    const properties = new Map<string, Schema>(Object.entries(schema.properties ?? {}));
    for (const name of required) if (!properties.has(name)) properties.set(name, true);
    const members = [...properties].map(
      ([name, each]) =>
        `${commentOf(each)}${keyText(name)}${required.has(name) ? "" : "?"}: ${textOf(this.union(each, depth))};`,
    );
    const others = [...Object.values(schema.patternProperties ?? {}), schema.additionalProperties].filter(Boolean);
    if (members.length > 0) return block(others.length > 0 ? [...members, "[key: string]: unknown;"] : members);
    const isOpen = others.length === 0 && schema.additionalProperties !== false;
    if (isOpen && (schema.anyOf || schema.oneOf || schema.allOf || schema.$ref)) return "unknown";
    return `{ [key: string]: ${textOf(isOpen ? UNKNOWN : others.flatMap((each) => this.union(each, depth)))} }`;
  }

  private arrayType({ items, prefixItems, additionalItems, minItems, maxItems }: JsonSchema, depth: number): string {
    const [first, rest] = Array.isArray(items) ? [items, additionalItems] : [listOf(prefixItems), items];
    const list = `${operand(this.union(rest as Schema, depth))}[]`;
    if (first.length === 0) return list;
    const members = first.map(
      (each, index) => operand(this.union(each as Schema, depth)) + (index < (minItems ?? first.length) ? "" : "?"),
    );
    if (rest !== false && (maxItems ?? Infinity) > first.length) members.push(`...${list}`);
    return `[${members.join(", ")}]`;
  }

  private targetOf(schema: JsonSchema): Schema | undefined {
    return this.document.lookup[schema.__absolute_ref__ ?? ""];
  }

  private reference(schema: JsonSchema, depth: number): Union {
    const target = this.targetOf(schema);
    if (target === undefined || this.isCircular(target)) return UNKNOWN;
    let name = this.names.get(target);
    if (name === undefined) {
      name = this.aliasName(target === this.document.root ? "" : String(schema.$ref).replace(/.*[/#]/s, ""));
      this.names.set(target, name);
      this.aliases.set(name, "");
      this.aliases.set(name, `${commentOf(target)}type ${name} = ${textOf(this.union(target, depth))};`);
    }
    return [name];
  }

  /** TypeScript lets a type refer to itself only inside an object or an array. */
  private isCircular(target: Schema): boolean {
    const reached = new Set<Schema | undefined>([target]);
    for (const each of reached) {
      if (!isObject(each)) continue;
      const next = [this.targetOf(each), ...[each.allOf, each.anyOf, each.oneOf].flatMap(listOf)];
      if (next.includes(target)) return true;
      for (const schema of next) reached.add(schema);
    }
    return false;
  }

  /** With its prefix, it meets no keyword and no global type. */
  private aliasName(label: string): string {
    const base = (label ? `${this.prefix}_${label}` : this.prefix).replace(/[^\w$]/g, "_").replace(/^\d/, "_$&");
    let name = base;
    for (let count = 2; this.aliases.has(name); count++) name = base + count;
    return name;
  }
}

function methodOf({ path, name, tool }: Entry, aliases: Map<string, string>): string {
  const input = describeSchema(tool.inputSchema, "input");
  const inputType = new TypeWriter(input, `${name}_Input`, aliases).write();
  const outputType = new TypeWriter(describeSchema(tool.outputSchema, "output"), `${name}_Output`, aliases).write();
  const { root } = input;
  const isOptional =
    !isObject(root) ||
    (root.type === "object" && !(root.required?.length || root.$ref || root.allOf || root.anyOf || root.oneOf));
  const approval = tool.needsApproval && `A call ${tool.needsApproval === true ? "waits" : "may wait"} for approval.`;
  const result = `Promise<${outputType === "unknown" ? "any" : outputType}>`;
  const signature = `${keyText(path.at(-1) as string)}(input${isOptional ? "?" : ""}: ${inputType}): ${result};`;
  return comment(tool.description, isObject(root) && root.description, approval) + signature;
}

function groupType(entries: readonly Entry[], depth: number, aliases: Map<string, string>): string {
  const members = new Map<string, Entry[]>();
  for (const entry of entries) {
    const key = entry.path[depth];
    if (!members.get(key)?.push(entry)) members.set(key, [entry]);
  }
  return block(
    [...members].map(([key, inside]) =>
      inside[0].path.length === depth + 1
        ? methodOf(inside[0], aliases)
        : `${keyText(key)}: ${groupType(inside, depth + 1, aliases)};`,
    ),
  );
}

export function declarationsOf(entries: readonly Entry[]): string {
  const aliases = new Map<string, string>();
  const type = groupType(entries, 0, aliases);
  return [...aliases.values(), `declare const tools: ${type};\n`].join("\n");
}
