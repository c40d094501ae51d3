/** What the parts share of the protocol: https://chromedevtools.github.io/devtools-protocol/v8/ */

import type { Place } from "../index.ts";

/** JSON-RPC's codes, as V8 uses them. */
export const enum ErrorCode {
  Parse = -32700,
  InvalidRequest = -32600,
  MethodNotFound = -32601,
  InvalidParams = -32602,
  Server = -32000,
}

export class ProtocolError extends Error {
  constructor(
    message: string,
    readonly code = ErrorCode.Server,
  ) {
    super(message);
  }
}

export const CONTEXT_ID = 1;

/** Counted from 0. */
export interface Location {
  readonly scriptId: string;
  readonly lineNumber: number;
  readonly columnNumber: number;
}

/** An object that a client has sent. Each read checks the type, and names the member that is wrong. */
export class Params {
  private readonly members: Record<string, unknown>;

  constructor(
    members: unknown,
    private readonly path = "params",
  ) {
    if (typeof members !== "object" || members === null || Array.isArray(members)) throw invalid(path, "an object");
    this.members = members as Record<string, unknown>;
  }

  has(name: string): boolean {
    return this.members[name] !== undefined;
  }

  any(name: string): unknown {
    return this.members[name];
  }

  flag(name: string): boolean {
    return this.read(name, false, "true or false", (value) => typeof value === "boolean");
  }

  text(name: string, usual?: string): string {
    return this.read(name, usual, "a string", (value) => typeof value === "string");
  }

  /** Clients end their code with a JavaScript comment that names it, which apfl could not read. */
  code(name: string, usual?: string): string {
    return this.text(name, usual).replace(/\n\/\/# sourceURL=.*\s*$/, "");
  }

  count(name: string, usual?: number): number {
    return this.read(name, usual, "a number from 0", (value) => typeof value === "number" && value >= 0);
  }

  object(name: string): Params {
    return new Params(this.members[name], `${this.path}.${name}`);
  }

  list(name: string): unknown[] {
    return this.read(name, [], "a list", Array.isArray);
  }

  objects(name: string): Params[] {
    return this.list(name).map((item, i) => new Params(item, `${this.path}.${name}[${i}]`));
  }

  /** Of `lineNumber` and `columnNumber`. */
  place(): Place {
    return { line: Math.floor(this.count("lineNumber")) + 1, column: Math.floor(this.count("columnNumber", 0)) + 1 };
  }

  private read<T>(name: string, usual: T | undefined, wanted: string, accepts: (value: unknown) => boolean): T {
    const value = this.members[name] ?? usual;
    if (!accepts(value)) throw invalid(`${this.path}.${name}`, wanted);
    return value as T;
  }
}

export const invalid = (path: string, wanted: string): ProtocolError =>
  new ProtocolError(`Invalid parameters: ${path} must be ${wanted}`, ErrorCode.InvalidParams);

export function patternOf(text: unknown, path: string): RegExp {
  try {
    return new RegExp(text as string);
  } catch {
    throw invalid(path, "a regular expression");
  }
}

export const comparePlaces = (a: Place, b: Place): number => a.line - b.line || a.column - b.column;

/** The methods of a domain, by name. One that gives nothing is answered with an empty result. */
// biome-ignore lint/suspicious/noConfusingVoidType: a method need not return
export type Methods = Record<string, (params: Params) => object | void>;
