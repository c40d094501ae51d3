/** Completes JavaScript's names and properties by looking at values. It runs no guest code, so it stops at a call or a getter. */

import { UNSET } from "../../bytecode/code.ts";
import { SourceError } from "../../bytecode/source.ts";
import type { Slot } from "../../heap/cell.ts";
import { isString, makeString, textOf } from "../../heap/strings.ts";
import type { Expression, MemberExpression, Program } from "../../javascript/compiler/parse/tree.ts";
import { behindProxies, peek, shownKeys } from "../../javascript/inspect/peek.ts";
import { isArrayObject } from "../../objects/js/kinds/array.ts";
import { prototypeOfPrimitive } from "../../objects/js/kinds/boxed.ts";
import { type Key, keyOfNumber, keyOfText } from "../../objects/js/model/keys.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Accessor, contentOf } from "../../objects/js/model/property.ts";
import { storedKeys } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { KEYWORDS } from "../highlight.ts";
import { type Completion, completionOf, type Locals } from "./dialect.ts";

export type Parse = (text: string) => Program | SourceError;

/** Each place in so many characters before the cursor is tried as the start of an expression. */
const LONGEST_OPERAND = 200;

/** The expression before the dot that ends the text. The text may start anywhere in a statement. */
function operandOf(text: string, parse: Parse): Expression | undefined {
  const startsOfOperands = /(?<![\p{ID_Continue}$.])[\p{ID_Continue}$"'`([/]|(?<=\.\.\.)./gu;
  for (const { index } of text.matchAll(startsOfOperands)) {
    const program = parse(`(${text.slice(index)}name)`);
    const statement = program instanceof SourceError ? undefined : program.body[0];
    if (statement?.type !== "ExpressionStatement") continue;
    const { expression } = statement;
    const access = expression.type === "ChainExpression" ? expression.expression : expression;
    if (access.type === "MemberExpression") return access.object;
  }
  return undefined;
}

class Lookup {
  constructor(
    private readonly realm: Realm,
    private readonly locals: Locals,
  ) {}

  variableNames(): string[] {
    const { realm, locals } = this;
    return [...locals.keys(), ...realm.lexicals.keys(), ...this.propertyNames(realm.global), ...KEYWORDS];
  }

  propertyNames(value: Slot): string[] {
    const names: unknown[][] = [];
    for (let object = this.holderOf(value); object !== null; object = object.shape.prototype) {
      names.push(storedKeys(object), shownKeys(this.realm, object, false), isArrayObject(object) ? ["length"] : []);
    }
    if (value !== UNSET && isString(value)) names.push(["length"]);
    const name = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
    return names.flat().filter((key): key is string => typeof key === "string" && name.test(key));
  }

  /** The value, or one with the same properties to offer. Undefined if only running would tell. */
  valueOf(node: Expression): Slot {
    const { realm, locals } = this;
    switch (node.type) {
      case "Identifier":
        return locals.has(node.name) ? locals.get(node.name) : this.global(node.name);
      case "ThisExpression":
        return locals.has("this") ? locals.get("this") : realm.global;
      case "Literal":
        if (node.regex !== undefined) return realm.intrinsic("RegExp.prototype");
        if (typeof node.value === "bigint") return realm.intrinsic("BigInt.prototype");
        return typeof node.value === "string" ? makeString(realm.meter, node.value) : node.value;
      case "TemplateLiteral":
        return realm.intrinsic("String.prototype");
      case "ArrayExpression":
        return realm.intrinsic("Array.prototype");
      case "NewExpression":
        return this.property(this.valueOf(node.callee), "prototype");
      case "ChainExpression":
        return this.valueOf(node.expression);
      case "MemberExpression":
        return this.property(this.valueOf(node.object), this.keyOf(node));
      default:
        return undefined;
    }
  }

  private global(name: string): Slot {
    const variable = this.realm.lexicals.get(name);
    return variable === undefined ? this.property(this.realm.global, name) : contentOf(variable);
  }

  private keyOf({ property, computed }: MemberExpression): Key | undefined {
    if (property.type === "PrivateIdentifier") return undefined;
    if (!computed && property.type === "Identifier") return property.name;
    const key = this.valueOf(property);
    if (typeof key === "number") return keyOfNumber(key);
    return key !== UNSET && isString(key) ? keyOfText(textOf(this.realm.meter, key)) : undefined;
  }

  private property(value: Slot, key: Key | undefined): Slot {
    if (value !== UNSET && isString(value) && typeof key === "number") return value;
    const holder = this.holderOf(value);
    return holder === null || key === undefined ? undefined : peek(this.realm, holder, key);
  }

  private holderOf(value: Slot): JsObject | null {
    if (value === undefined || value === null || value === UNSET || value instanceof Accessor) return null;
    return isObject(value) ? behindProxies(this.realm, value) : prototypeOfPrimitive(this.realm, value);
  }
}

export function completeJavaScript(realm: Realm, line: string, locals: Locals, parse: Parse): Completion {
  const end = line.slice(-LONGEST_OPERAND);
  const prefix = /[\p{ID_Continue}$]*$/u.exec(end)?.[0] ?? "";
  const before = end.slice(0, end.length - prefix.length);
  const lookup = new Lookup(realm, locals);
  if (!before.endsWith(".") || before.endsWith("...")) return completionOf(prefix, lookup.variableNames());
  const operand = operandOf(before, parse);
  return completionOf(prefix, operand === undefined ? [] : lookup.propertyNames(lookup.valueOf(operand)));
}
