/** Modules: their entries, and the code that takes its variables from the linker. module-record.ts has the protocol. */

import { type Code, Form, Register, type Source } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Budget, Compilation } from "../../bytecode/source.ts";
import type { CompiledModule, ImportEntry, LocalExport, ModuleRecord } from "../../runtime/modules/module-record.ts";
import { asyncBody, prepareCoroutine } from "./emit/functions/coroutines.ts";
import { newEmitter } from "./emit/functions/functions.ts";
import { withResources } from "./emit/statements/resources.ts";
import { instantiateFunctions, returnTo, statements } from "./emit/statements/statements.ts";
import type { Unit } from "./emit/unit.ts";
import { enterScope, initialize, store } from "./emit/variables.ts";
import { boundNames, importedName, keyText } from "./parse/syntax.ts";
import type {
  ExportAllDeclaration,
  ExportDefaultDeclaration,
  ExportNamedDeclaration,
  FunctionDeclaration,
  ImportDeclaration,
  Literal,
  Program,
} from "./parse/tree.ts";
import { analyze } from "./programs.ts";
import { Analysis, DEFAULT_EXPORT } from "./scopes/analysis.ts";
import { type Binding, Hidden, Kind, NONE } from "./scopes/scope.ts";

const MODULE = Register.FirstParameter;
const LINKS = Register.FirstParameter + 1;

export function* compileModuleTree(program: Program, source: Source, budget: Budget): Compilation<CompiledModule> {
  const analysis = new Analysis(source, "module", true);
  if (source.typescript) analysis.keptNames = exportedLocals(program);
  const { top } = analysis;
  top.declare(Hidden.This, Kind.Hidden);
  top.declare(Hidden.Module, Kind.Hidden).arrivesIn = MODULE;
  const unit = yield* analyze(analysis, program, budget);
  const entries = new Entries(analysis, program);
  const code = moduleCode(unit, program, entries.linked);
  yield* unit.finish();
  const { requests, imports, localExports, indirectExports, starExports, linked } = entries;
  return {
    code,
    awaits: top.owner.awaits,
    linkCount: linked.length,
    requests,
    imports,
    localExports,
    indirectExports,
    starExports,
  };
}

const exportedLocals = ({ body }: Program): Set<string> =>
  new Set(
    body.flatMap((node) =>
      node.type === "ExportNamedDeclaration" && node.source === null
        ? node.specifiers.map(({ local }) => keyText(local))
        : [],
    ),
  );

function moduleCode(unit: Unit, program: Program, linked: readonly Binding[]): Code {
  const { top } = unit.analysis;
  const g = newEmitter(unit, top.owner, { name: "", form: Form.Async, start: 0, end: program.end }, 2);
  prepareCoroutine(g);
  enterScope(g, top);
  const box = g.register();
  for (const binding of linked) {
    g.emit(Op.GetSlot, box, LINKS, 0, binding.link);
    store(g, binding, box);
    if (binding.kind === Kind.Var) initialize(g, binding, g.undefined);
  }
  instantiateFunctions(g, top);
  g.emit(Op.Suspend, box, g.register(), g.frame);
  const body = (): void => {
    withResources(g, top, () => statements(g, program.body));
    returnTo(g, g.undefined, program.end);
  };
  if (top.owner.awaits) asyncBody(g, body);
  else body();
  return g.finish();
}

// https://tc39.es/ecma262/#sec-parsemodule
class Entries {
  readonly requests: ModuleRecord["requests"] = [];
  readonly imports: ModuleRecord["imports"] = [];
  readonly localExports: ModuleRecord["localExports"] = [];
  readonly indirectExports: ModuleRecord["indirectExports"] = [];
  readonly starExports: number[] = [];
  readonly linked: Binding[] = [];
  private readonly requestIndices = new Map<string, number>();
  private readonly importsByName = new Map<string, Pick<ImportEntry, "request" | "importName">>();
  private readonly exportNames = new Set<string>();

  constructor(
    private readonly analysis: Analysis,
    { body }: Program,
  ) {
    // An export may name an import that comes after it.
    for (const node of body) {
      if (node.type === "ImportDeclaration") this.addImports(node);
      else if ("source" in node && node.source) this.request(node);
    }
    for (const node of body) {
      if (node.type === "ExportNamedDeclaration") this.addNamedExports(node);
      else if (node.type === "ExportAllDeclaration") this.addStarExport(node);
      else if (node.type === "ExportDefaultDeclaration") this.addDefaultExport(node);
    }
  }

  private request(node: ImportDeclaration | ExportNamedDeclaration | ExportAllDeclaration): number {
    const { phase } = node;
    if (phase !== undefined && node.type !== "ImportDeclaration") {
      this.analysis.fail(`'export ${phase}' is not supported`, node.start);
    }
    const { value, start } = node.source as Literal;
    const attributes = node.attributes.map((pair): [string, string] => [keyText(pair.key), pair.value.value as string]);
    attributes.sort(([a], [b]) => (a < b ? -1 : 1));
    const key = JSON.stringify([value, attributes, phase]);
    const index =
      this.requestIndices.get(key) ??
      this.requests.push({ specifier: value as string, attributes, phase, offset: start }) - 1;
    this.requestIndices.set(key, index);
    return index;
  }

  private link(name: string): number {
    const binding = this.analysis.top.own(name);
    if (binding.link === NONE) binding.link = this.linked.push(binding) - 1;
    binding.used = true;
    return binding.link;
  }

  /** In TypeScript, a name that the code does not use may be a type. It is dropped, and with the last one the request. */
  private addImports(node: ImportDeclaration): void {
    const { top, source, keptNames } = this.analysis;
    if (node.specifiers.length === 0) this.request(node);
    let request = NONE;
    for (const specifier of node.specifiers) {
      const { local, start } = specifier;
      const isUsed = !source.typescript || top.own(local.name).used;
      if (!isUsed) top.bindings.delete(local.name);
      if (!isUsed && !keptNames.has(local.name)) continue;
      if (request === NONE) request = this.request(node);
      const importName = importedName(specifier);
      if (isUsed) this.imports.push({ request, importName, link: this.link(local.name), offset: start });
      this.importsByName.set(local.name, { request, importName });
    }
  }

  private addNamedExports(node: ExportNamedDeclaration): void {
    const { declaration, specifiers, source } = node;
    if (declaration) {
      const names =
        declaration.type === "VariableDeclaration"
          ? declaration.declarations.flatMap(({ id }) => boundNames(id))
          : [(declaration as FunctionDeclaration).id];
      for (const { name, start } of names) this.addExport(name, name, start);
    }
    const request = source ? this.request(node) : NONE;
    for (const { local, exported, start } of specifiers) {
      const exportName = keyText(exported);
      if (request === NONE) this.addExport(exportName, keyText(local), start);
      else this.addIndirectExport(exportName, request, keyText(local), start);
    }
  }

  private addDefaultExport({ declaration, start }: ExportDefaultDeclaration): void {
    const isDeclared = declaration.type.endsWith("Declaration");
    this.addExport("default", isDeclared ? (declaration.reference?.name as string) : DEFAULT_EXPORT, start);
    const { source, references } = this.analysis;
    const binding = declaration.type === "Identifier" ? declaration.reference?.binding : undefined;
    if (!source.typescript || binding?.kind !== Kind.Import) return;
    // An import that has no other use may be a type. It cannot become a re-export, which would follow later changes.
    const onlyWith = this.imports.findIndex(({ link, importName }) => link === binding.link && importName !== null);
    if (onlyWith < 0 || references.some((each) => each.binding === binding && each !== declaration.reference)) return;
    this.imports[onlyWith] = { ...this.imports[onlyWith], mayBeType: true };
    this.localExports.push({ ...(this.localExports.pop() as LocalExport), onlyWith });
  }

  private addStarExport(node: ExportAllDeclaration): void {
    const request = this.request(node);
    if (!node.exported) this.starExports.push(request);
    else this.addIndirectExport(keyText(node.exported), request, null, node.start);
  }

  private addExport(exportName: string, localName: string, offset: number): void {
    const imported = this.importsByName.get(localName);
    if (imported !== undefined) {
      this.addIndirectExport(exportName, imported.request, imported.importName, offset);
      return;
    }
    if (!this.analysis.top.bindings.has(localName)) this.analysis.fail(`Export '${localName}' is not defined`, offset);
    this.claim(exportName, offset);
    this.localExports.push({ exportName, link: this.link(localName) });
  }

  private addIndirectExport(exportName: string, request: number, importName: string | null, offset: number): void {
    this.claim(exportName, offset);
    this.indirectExports.push({ exportName, request, importName, offset });
  }

  private claim(exportName: string, offset: number): void {
    if (this.exportNames.has(exportName)) this.analysis.fail(`Duplicate export '${exportName}'`, offset);
    this.exportNames.add(exportName);
  }
}
