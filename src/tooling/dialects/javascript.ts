import { UNSET } from "../../bytecode/code.ts";
import { SourceError } from "../../bytecode/source.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { parseTree } from "../../javascript/compiler/index.ts";
import { boundNames } from "../../javascript/compiler/parse/syntax.ts";
import type { Program } from "../../javascript/compiler/parse/tree.ts";
import { behindProxies, peek, shownKeys } from "../../javascript/inspect/peek.ts";
import { replaceLexical, takeLexical } from "../../javascript/operations/globals.ts";
import { prototypeOfPrimitive } from "../../objects/js/kinds/boxed.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Accessor, Attribute, contentOf } from "../../objects/js/model/property.ts";
import { addOwn, attributesOf, ownContent, storedKeys, writeOwn } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { KEYWORDS } from "../highlight.ts";
import { realmOf, runWith } from "../runs.ts";
import { showValue } from "../values.ts";
import { attempt, completionOf, type Dialect, sourceOf } from "./dialect.ts";

const NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const TRAILING_PATH = /[\p{ID_Continue}$.?]*$/u;

type Parse = (text: string) => Program | SourceError;

/** At a prompt, braces are more likely an object than a block. */
function asObjectIfPossible(text: string, parse: Parse): string {
  const wrapped = `(${text}\n)`;
  return /^\s*\{/.test(text) && !(parse(wrapped) instanceof SourceError) ? wrapped : text;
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

/** At a prompt, a name whose new declaration fails goes back to what it was. */
async function keepingOnFailure<T>(realm: Realm, names: string[], run: () => Promise<T>): Promise<T> {
  const before = names.map((name) => takeLexical(realm, name));
  try {
    return await run();
  } finally {
    names.forEach((name, i) => {
      if (realm.lexicals.get(name)?.value === UNSET) takeLexical(realm, name);
      const old = before[i];
      if (old !== undefined && !realm.lexicals.has(name)) replaceLexical(realm, name, old);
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
  let holder = holderOf(realm, variable === undefined ? peek(realm, realm.global, first) : contentOf(variable));
  for (const name of rest) holder = holder && holderOf(realm, peek(realm, holder, name));
  return propertyNames(realm, holder);
}

function dialectOf(language: "javascript" | "typescript", prompt: string): Dialect {
  const parse: Parse = (text) => attempt(() => parseTree(sourceOf(text, language), "repl"));
  return {
    prompt,

    isIncomplete(text) {
      const outcome = parse(asObjectIfPossible(text, parse));
      if (!(outcome instanceof SourceError)) return false;
      if (text.endsWith("\\") && outcome.message.startsWith("Unterminated string")) return true;
      const asObject = /^\s*\{/.test(text) ? parse(`(${text}`) : undefined;
      return outcome.incomplete || (asObject instanceof SourceError && asObject.incomplete);
    },

    evaluate(sandbox, { text, filename, colors, signal }) {
      const source = asObjectIfPossible(text, parse);
      const program = parse(source);
      return keepingOnFailure(realmOf(sandbox), declaredNames(program), () =>
        runWith(sandbox, source, { language, mode: "repl", filename, signal }, (realm, value) => {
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
}

export const javascript = dialectOf("javascript", "js> ");
export const typescript = dialectOf("typescript", "ts> ");
