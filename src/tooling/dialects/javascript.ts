import { UNSET } from "../../bytecode/code.ts";
import { SourceError } from "../../bytecode/source.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { parseTree } from "../../javascript/compiler/index.ts";
import { boundNames, keyText } from "../../javascript/compiler/parse/syntax.ts";
import type { ImportDeclaration, Program } from "../../javascript/compiler/parse/tree.ts";
import { behindProxies, peek, shownKeys } from "../../javascript/inspect/peek.ts";
import type { Machine } from "../../machine/machine.ts";
import { prototypeOfPrimitive } from "../../objects/js/kinds/boxed.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Accessor, Attribute, Property, STALE } from "../../objects/js/model/property.ts";
import { addOwn, attributesOf, ownContent, storedKeys, writeOwn } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { KEYWORDS } from "../highlight.ts";
import { realmOf, runWith } from "../runs.ts";
import { showValue } from "../values.ts";
import { attempt, completionOf, type Dialect, sourceOf } from "./dialect.ts";

const NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const TRAILING_PATH = /[\p{ID_Continue}$.?]*$/u;

const parse = (text: string): Program | SourceError => attempt(() => parseTree(sourceOf(text, "javascript"), "auto"));

/** At a prompt, braces are more likely an object than a block. */
function asObjectIfPossible(text: string): string {
  const wrapped = `(${text}\n)`;
  return /^\s*\{/.test(text) && !(parse(wrapped) instanceof SourceError) ? wrapped : text;
}

function importCall({ source, specifiers, attributes }: ImportDeclaration): string {
  const table = Object.fromEntries(attributes.map(({ key, value }) => [keyText(key), value.value]));
  const namespace = `await import(${JSON.stringify(source.value)}${attributes.length > 0 ? `, ${JSON.stringify({ with: table })}` : ""})`;
  const declarators = specifiers.map((specifier) => {
    if (specifier.type === "ImportNamespaceSpecifier") return `${specifier.local.name} = ${namespace}`;
    const imported = specifier.imported ? keyText(specifier.imported) : "default";
    return `{ ${JSON.stringify(imported)}: ${specifier.local.name} } = ${namespace}`;
  });
  return declarators.length > 0 ? `const ${declarators.join(", ")};` : `void ${namespace};`;
}

/** A module's names would end with it, so import declarations become constants of a script. */
function withLastingImports(text: string): string {
  const program = parse(text);
  if (program instanceof SourceError || program.body.some(({ type }) => type.startsWith("Export"))) return text;
  return program.body.reduceRight(
    (rest, node) =>
      node.type === "ImportDeclaration" ? rest.slice(0, node.start) + importCall(node) + rest.slice(node.end) : rest,
    text,
  );
}

/** Whether it ends with a look at something, for which `undefined` is an answer. */
function endsWithQuestion(program: Program | SourceError): boolean {
  const last = program instanceof SourceError ? undefined : program.body.at(-1);
  if (last?.type !== "ExpressionStatement") return false;
  const { type } = last.expression.type === "ChainExpression" ? last.expression.expression : last.expression;
  return type === "Identifier" || type === "MemberExpression";
}

function declaredNames(program: Program | SourceError): string[] {
  if (program instanceof SourceError || program.sourceType === "module") return [];
  return program.body.flatMap((node) => {
    if (node.type === "ClassDeclaration") return [node.id?.name ?? ""];
    if (node.type !== "VariableDeclaration" || node.kind === "var") return [];
    return node.declarations.flatMap(({ id }) => boundNames(id).map(({ name }) => name));
  });
}

/** Removes a `let`, `const` or `class`, and gives a copy that no cache knows. */
function takeLexical({ lexicals, runtime }: Realm, name: string): Property | undefined {
  const variable = lexicals.get(name);
  if (variable === undefined) return undefined;
  const copy = new Property(variable.value, variable.attributes);
  if (variable.attributes !== Attribute.Writable) (runtime as Machine).distrustConstant(name);
  variable.value = STALE;
  lexicals.delete(name);
  return copy;
}

/** Lets `run` declare the names again. One that it fails to initialise goes back to what it was. */
async function redeclaring<T>(realm: Realm, names: string[], run: () => Promise<T>): Promise<T> {
  const before = names.map((name) => takeLexical(realm, name));
  try {
    return await run();
  } finally {
    names.forEach((name, i) => {
      if (realm.lexicals.get(name)?.value === UNSET) takeLexical(realm, name);
      const old = before[i];
      if (old !== undefined && !realm.lexicals.has(name)) {
        realm.declareLexical(name, old.attributes === Attribute.Writable).value = old.value;
      }
    });
  }
}

const lastValues = new WeakMap<Realm, { value: Value }>();

/** Sets `_`, unless the user has put something else there. */
function rememberValue(realm: Realm, value: Value): void {
  const { global } = realm;
  const current = ownContent(global, "_");
  const last = lastValues.get(realm);
  if (current === UNSET && global.shape.extensible) addOwn(realm, global, "_", value, Attribute.Hidden);
  else if (last && Object.is(last.value, current) && attributesOf(global, "_") === Attribute.Hidden) {
    writeOwn(global, "_", value);
  } else return;
  lastValues.set(realm, { value });
}

function holderOf(realm: Realm, value: Slot): JsObject | null {
  if (value === undefined || value === null || value === UNSET || value instanceof Accessor) return null;
  return isObject(value) ? behindProxies(realm, value) : prototypeOfPrimitive(realm, value);
}

function propertyNames(realm: Realm, start: JsObject | null): string[] {
  const names: unknown[][] = [];
  for (let object = start; object !== null; object = object.shape.prototype) {
    names.push(storedKeys(object), shownKeys(realm, object, false));
  }
  return names.flat().filter((key): key is string => typeof key === "string" && NAME.test(key));
}

function namesAfter(realm: Realm, [first, ...rest]: string[]): string[] {
  if (first === undefined) return [...realm.lexicals.keys(), ...propertyNames(realm, realm.global), ...KEYWORDS];
  const variable = realm.lexicals.get(first);
  let holder = holderOf(realm, variable === undefined ? peek(realm, realm.global, first) : variable.value);
  for (const name of rest) holder = holder && holderOf(realm, peek(realm, holder, name));
  return propertyNames(realm, holder);
}

export const javascript: Dialect = {
  prompt: "js> ",

  isIncomplete(text) {
    const outcome = parse(asObjectIfPossible(text));
    if (!(outcome instanceof SourceError)) return false;
    if (text.endsWith("\\") && outcome.message.startsWith("Unterminated string")) return true;
    const asObject = /^\s*\{/.test(text) ? parse(`(${text}`) : undefined;
    return outcome.incomplete || (asObject instanceof SourceError && asObject.incomplete);
  },

  evaluate(sandbox, { text, filename, colors, signal }) {
    const source = withLastingImports(asObjectIfPossible(text));
    const program = parse(source);
    return redeclaring(realmOf(sandbox), declaredNames(program), () =>
      runWith(sandbox, source, { language: "javascript", filename, signal }, (realm, value) => {
        if (value === undefined) return endsWithQuestion(program) ? "undefined" : undefined;
        rememberValue(realm, value);
        return showValue(realm, value, "javascript", colors);
      }),
    );
  },

  complete(sandbox, line) {
    const path = (TRAILING_PATH.exec(line)?.[0] ?? "").replace(/^.*(\.\.\.|\?(?!\.))/, "").split(/\??\./);
    const prefix = path.pop() ?? "";
    return runWith(sandbox, "", {}, (realm) => completionOf(prefix, namesAfter(realm, path)));
  },
};
