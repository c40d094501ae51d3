/** What a package.json says about its files: https://nodejs.org/api/packages.html */

import { readFileSync } from "node:fs";
import { join } from "node:path";

export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly type?: string;
  readonly main?: string;
  readonly exports?: unknown;
  readonly imports?: unknown;
  readonly dependencies?: Record<string, string>;
  readonly optionalDependencies?: Record<string, string>;
  readonly peerDependencies?: Record<string, string>;
}

/** Undefined if the folder has none. `shownAs` names the folder in an error, which a script may see. */
export function readManifest(folder: string, shownAs: string): Manifest | undefined {
  let text: string;
  try {
    text = readFileSync(join(folder, "package.json"), "utf8");
  } catch {
    return undefined;
  }
  try {
    return Object(JSON.parse(text.replace(/^\ufeff/, "")));
  } catch {
    // The parser's own message would quote the file.
    throw new SyntaxError(`${shownAs}/package.json is not valid JSON`);
  }
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const leavesPackage = (path: string): boolean => /(^|[\\/])(\.{1,2}|node_modules)([\\/]|$)/i.test(path);

/** Null if the package excludes it, and undefined if no condition holds. */
function targetIn(target: unknown, conditions: readonly string[], mayBeBare: boolean): string | null | undefined {
  if (typeof target === "string") {
    const isValid = target.startsWith("./") ? !leavesPackage(target.slice(2)) : mayBeBare && !/^(\.\.)?\//.test(target);
    return isValid ? target : null;
  }
  if (Array.isArray(target)) return target.map((each) => targetIn(each, conditions, mayBeBare)).find(Boolean) ?? null;
  if (!isRecord(target)) return null;
  for (const [condition, inner] of Object.entries(target)) {
    const found = conditions.includes(condition) ? targetIn(inner, conditions, mayBeBare) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The longer start wins, and then the longer pattern. */
const bySpecificity = (a: string, b: string): number => b.indexOf("*") - a.indexOf("*") || b.length - a.length;

function lookUp(table: Record<string, unknown>, key: string, conditions: readonly string[]): string | undefined {
  const mayBeBare = key.startsWith("#");
  if (Object.hasOwn(table, key) && !key.includes("*")) return targetIn(table[key], conditions, mayBeBare) ?? undefined;
  for (const pattern of Object.keys(table).sort(bySpecificity)) {
    const [start, end, more] = pattern.split("*");
    if (end === undefined || more !== undefined) continue;
    if (key.length < pattern.length || !key.startsWith(start) || !key.endsWith(end)) continue;
    const match = key.slice(start.length, key.length - end.length);
    if (leavesPackage(match)) return undefined;
    return targetIn(table[pattern], conditions, mayBeBare)?.split("*").join(match);
  }
  return undefined;
}

/** The path, such as "./lib/a.js", that `exports` gives "." or "./a". */
export function exportedPath(
  { exports }: Manifest,
  subpath: string,
  conditions: readonly string[],
): string | undefined {
  const hasSubpaths = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith("."));
  return lookUp(hasSubpaths ? exports : { ".": exports }, subpath, conditions);
}

/** The path or the package that `imports` gives "#a". */
export const importedPath = ({ imports }: Manifest, name: string, conditions: readonly string[]): string | undefined =>
  isRecord(imports) ? lookUp(imports, name, conditions) : undefined;
