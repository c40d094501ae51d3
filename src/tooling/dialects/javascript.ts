import { UNSET } from "../../bytecode/code.ts";
import { SourceError } from "../../bytecode/source.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { parseTree } from "../../javascript/compiler/index.ts";
import { boundNames } from "../../javascript/compiler/parse/syntax.ts";
import type { Program } from "../../javascript/compiler/parse/tree.ts";
import { replaceLexical, takeLexical } from "../../javascript/operations/globals.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { ABSENT, addOwn, attributesOf, ownContent, redefineOwn, writeOwn } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { declareModuleVariables, withVariablesExported } from "../module-variables.ts";
import { realmOf, runWith } from "../runs.ts";
import { showValue } from "../values.ts";
import { attempt, type Dialect, sourceOf } from "./dialect.ts";
import { completeJavaScript, type Parse } from "./javascript-completion.ts";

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

/**
 * `_` is the last value until an input assigns to it. The prompt's own is told from the user's by not being enumerable,
 * so copies and snapshots of the sandbox know it too.
 */
class LastValue {
  private known: Slot;

  constructor(private readonly realm: Realm) {
    this.known = ownContent(realm.global, "_");
  }

  set(value: Value): void {
    const { realm } = this;
    this.yieldIfAssigned();
    const attributes = attributesOf(realm.global, "_");
    if (attributes === Attribute.Hidden) writeOwn(realm.global, "_", value);
    else if (attributes === ABSENT && realm.global.shape.extensible) {
      addOwn(realm, realm.global, "_", value, Attribute.Hidden);
    }
    this.known = value;
  }

  yieldIfAssigned(): void {
    const { global, meter } = this.realm;
    const current = ownContent(global, "_");
    if (attributesOf(global, "_") !== Attribute.Hidden || Object.is(current, this.known)) return;
    redefineOwn(meter, global, "_", current as Value, Attribute.Plain);
  }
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

    asEntered: (text) => asObjectIfPossible(text, parse),

    async evaluate(sandbox, { text, filename, colors, signal }) {
      const realm = realmOf(sandbox);
      const input = asObjectIfPossible(text, parse);
      const program = parse(input);
      const isModule = !(program instanceof SourceError) && program.sourceType === "module";
      const source = isModule ? withVariablesExported(input, language) : input;
      const last = new LastValue(realm);
      const show = (_: Realm, value: Value): string | undefined => {
        if (value === undefined) return endsWithQuestion(program) ? "undefined" : undefined;
        if (isModule) declareModuleVariables(realm);
        last.set(value);
        return showValue(realm, value, "javascript", colors);
      };
      try {
        return await keepingOnFailure(realm, declaredNames(program), () =>
          runWith(sandbox, source, { language, mode: "repl", filename, signal }, show),
        );
      } finally {
        last.yieldIfAssigned();
      }
    },

    complete: (realm, line, locals) => completeJavaScript(realm, line, locals, parse),
  };
}

export const javascript = dialectOf("javascript", "js> ");
export const typescript = dialectOf("typescript", "ts> ");
