/** The kinds of schema that a tool may have, behind one interface. */

import { dereference, type Schema as JsonSchema, type OutputUnit, validate } from "@cfworker/json-schema";
import { toJsonSchema as fromValibot } from "@valibot/to-json-schema";
import { toJSONSchema as fromZod } from "zod/v4/core";
import { zodToJsonSchema as fromZod3 } from "zod-to-json-schema";

export type Schema = JsonSchema | boolean;

/** A JSON Schema, and its parts by the `__absolute_ref__` of those that refer to them. */
export interface SchemaDocument {
  readonly root: Schema;
  readonly lookup: Record<string, Schema>;
}

/** Gives the input for `execute`, or throws an `InvalidInput`. */
export type Parser = (json: string) => Promise<unknown>;

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
}

type Side = "input" | "output";

/** https://standardschema.dev */
interface Standard {
  readonly vendor: string;
  validate(value: unknown): Promise<{ value?: unknown; issues?: readonly Issue[] }>;
  readonly jsonSchema?: Record<Side, (options: object) => unknown>;
}

/** What the AI SDK's `jsonSchema` and `zodSchema` give. */
interface SdkSchema {
  readonly jsonSchema: unknown;
  validate?(value: unknown): Promise<{ success: boolean; value?: unknown; error?: Error & { issues?: Issue[] } }>;
}

export const SDK_SCHEMA = Symbol.for("vercel.ai.schema");
const MAX_ISSUES = 10;
/** Their errors only say that a part has one. */
const WRAPPERS = new Set(["properties", "patternProperties", "additionalProperties", "unevaluatedProperties"]);
for (const keyword of ["items", "prefixItems", "additionalItems", "allOf", "$ref", "if"]) WRAPPERS.add(keyword);

export const isIdentifier = (name: string): boolean => /^[A-Za-z_$][\w$]*$/.test(name);

/** How a script reaches a member, such as `.id`, `[0]` or `["get-order"]`. */
export const memberText = (key: string): string =>
  isIdentifier(key) ? `.${key}` : `[${/^(0|[1-9]\d*)$/.test(key) ? key : JSON.stringify(key)}]`;

export class InvalidInput extends Error {
  constructor(issues: readonly Issue[]) {
    const lines = issues.map(({ message, path = [] }) => {
      const keys = path.map((step) => String(typeof step === "object" ? step.key : step));
      return `input${keys.map(memberText).join("")}: ${message}`;
    });
    const more = lines.length > MAX_ISSUES ? `; and ${lines.length - MAX_ISSUES} more` : "";
    super(lines.slice(0, MAX_ISSUES).join("; ") + more);
  }
}

const standardOf = (schema: unknown): Standard | undefined => (schema as { "~standard"?: Standard })?.["~standard"];
const isSdkSchema = (schema: unknown): schema is SdkSchema => SDK_SCHEMA in Object(schema);
/** The AI SDK's lazy schemas are functions. */
const forced = (schema: unknown): unknown => (typeof schema === "function" && !standardOf(schema) ? schema() : schema);

function jsonSchemaOf(schema: unknown, side: Side): unknown {
  if (isSdkSchema(schema)) return schema.jsonSchema;
  const standard = standardOf(schema);
  if (standard === undefined) return schema ?? true;
  if (standard.vendor === "valibot") return fromValibot(schema as never, { typeMode: side, errorMode: "ignore" });
  const libraryOptions = standard.vendor === "zod" ? { unrepresentable: "any" as const } : undefined;
  if (standard.jsonSchema) return standard.jsonSchema[side]({ target: "draft-2020-12", libraryOptions });
  if (standard.vendor !== "zod") return true;
  return "_zod" in Object(schema)
    ? fromZod(schema as never, { io: side, ...libraryOptions })
    : fromZod3(schema as never, { pipeStrategy: side });
}

/** The validator compiles patterns with the flag `u`, which refuses two common habits: `\_`, and `[\w-.]`. */
function withStrictPatterns(this: JsonSchema, key: string, value: unknown): unknown {
  if (key !== "pattern" || typeof value !== "string" || this.type !== "string") return value;
  return value.replace(/\\([dsw])-|\\(.)/gi, (whole, kind?: string, escaped = "") => {
    if (kind !== undefined) return `\\${kind}\\x2d`;
    return /[-_ !"#%&',:;<=>@`~]/.test(escaped) ? `\\x${escaped.charCodeAt(0).toString(16)}` : whole;
  });
}

/** It is made of a copy, as `dereference` writes to what it is given. */
function documentOf(jsonSchema: unknown): SchemaDocument {
  const root = JSON.parse(JSON.stringify(jsonSchema), withStrictPatterns);
  return { root, lookup: dereference(root) };
}

/** For declarations. What has no JSON Schema allows anything there, and is still checked when it is called. */
export function describeSchema(schema: unknown, side: Side): SchemaDocument {
  try {
    return documentOf(jsonSchemaOf(forced(schema), side));
  } catch {
    return documentOf(true);
  }
}

function issuesOf(errors: OutputUnit[]): Issue[] {
  const causes = errors.filter(({ keyword }) => !WRAPPERS.has(keyword));
  const faulty = new Set<string>();
  return causes.flatMap(({ keyword, instanceLocation, error }) => {
    // The validator also takes a known property with a wrong value for an additional one.
    if (keyword === "false" && faulty.has(instanceLocation)) return [];
    const steps = instanceLocation.split("/");
    for (let length = 1; length <= steps.length; length++) faulty.add(steps.slice(0, length).join("/"));
    const path = steps.slice(1).map((step) => decodeURI(step).replaceAll("~1", "/").replaceAll("~0", "~"));
    return { path, message: keyword === "false" ? "It is not allowed." : error.replace(/^Instance/, "It") };
  });
}

/** The validator would find `constructor` and its kin in every ordinary object. */
const withoutPrototype = (_key: string, value: unknown): unknown =>
  typeof value === "object" && value !== null && !Array.isArray(value) ? Object.setPrototypeOf(value, null) : value;

export function parserOf(given: unknown): Parser {
  const schema = forced(given);
  const standard = standardOf(schema);
  let document: SchemaDocument | undefined;
  return async (json) => {
    if (standard !== undefined) {
      const { value, issues } = await standard.validate(JSON.parse(json));
      if (issues) throw new InvalidInput(issues);
      return value;
    }
    if (isSdkSchema(schema) && schema.validate) {
      const { success, value, error } = await schema.validate(JSON.parse(json));
      if (!success) throw new InvalidInput(error?.issues ?? [{ message: String(error?.message) }]);
      return value;
    }
    document ??= documentOf(await jsonSchemaOf(schema, "input"));
    const { root, lookup } = document;
    const draft = typeof root === "object" && root.$schema?.includes("draft-04") ? "4" : "2020-12";
    const { valid, errors } = validate(JSON.parse(json, withoutPrototype), root, draft, lookup, false);
    if (!valid) throw new InvalidInput(issuesOf(errors));
    return JSON.parse(json);
  };
}
