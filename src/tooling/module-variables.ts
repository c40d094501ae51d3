/**
 * Lets a prompt read the top-level variables of a module, which would otherwise end with it. The module's text gets one
 * more line, which exports them all under marked names. Afterwards those and its imports become top-level names of the
 * sandbox. Like any import, they follow the module's variables and cannot be assigned to.
 */

import { type SourceLanguage, UNSET } from "../bytecode/code.ts";
import { makeSource, SourceError } from "../bytecode/source.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { Environment } from "../heap/environment.ts";
import { parseTree } from "../javascript/compiler/index.ts";
import { boundNames } from "../javascript/compiler/parse/syntax.ts";
import type { Program } from "../javascript/compiler/parse/tree.ts";
import { replaceLexical } from "../javascript/operations/globals.ts";
import { Attribute, Property } from "../objects/js/model/property.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { moduleTable } from "../runtime/modules/module.ts";
import { boxesOf, isNamespace } from "../runtime/modules/namespace.ts";

import { attempt } from "./dialects/dialect.ts";

const MARK = "for the prompt: ";
const ADDED_LINE = "\n;export /* for the prompt */ ";

function declaredNames({ body }: Program): string[] {
  return body.flatMap((statement) => {
    const node = "declaration" in statement ? statement.declaration : statement;
    if (node?.type === "FunctionDeclaration" || node?.type === "ClassDeclaration") return node.id?.name ?? [];
    if (node?.type !== "VariableDeclaration") return [];
    return node.declarations.flatMap(({ id }) => boundNames(id).map(({ name }) => name));
  });
}

/** Any text but a module's stays as it is. */
export function withVariablesExported(text: string, language: SourceLanguage): string {
  if (language === "apfl" || !/\b(?:import|export)\b/.test(text)) return text;
  const program = attempt(() => parseTree(makeSource(text, "", language), "auto"));
  if (program instanceof SourceError || program.sourceType !== "module") return text;
  const specifiers = [...new Set(declaredNames(program))].map((name) => `${name} as "${MARK}${name}"`);
  return `${text}${ADDED_LINE}{ ${specifiers.join(", ")} }`;
}

export function withoutAddedExports(text: string): string {
  const at = text.lastIndexOf("\n");
  return text.startsWith(ADDED_LINE, at) ? text.slice(0, at) : text;
}

/** For a value that is about to be shown. Gives whether it is a module's, and that has no exports of its own. */
export function hideAddedExports(realm: Realm, value: Value): boolean {
  if (!isNamespace(value)) return false;
  const boxes = boxesOf(realm, value);
  for (const key of boxes.keys()) if (typeof key === "string" && key.startsWith(MARK)) boxes.delete(key);
  return boxes.size === 0;
}

/** For the module that the latest run of a module started with. Variables that have no value yet are left out. */
export function declareModuleVariables(realm: Realm): void {
  const module = realm.stateIfAny(moduleTable)?.entry;
  if (module?.code === undefined) return;
  const { record, links, code } = module;
  const declare = (name: string, box: Slot): void => {
    if (!(box instanceof Environment) || box.slots[0] === UNSET) return;
    replaceLexical(realm, name, new Property(box, Attribute.Accessor));
  };
  for (const { exportName, link } of record.localExports) {
    if (exportName.startsWith(MARK)) declare(exportName.slice(MARK.length), links.slots[link]);
  }
  if (record.imports.length === 0) return;
  const linkAt = new Map<number, Slot>(record.imports.map(({ offset, link }) => [offset, links.slots[link]]));
  for (const node of parseTree(code.source, "module").body) {
    if (node.type !== "ImportDeclaration") continue;
    for (const { local, start } of node.specifiers) declare(local.name, linkAt.get(start));
  }
}
