/** What each kind of object shows. */

import { Form, UNSET } from "../../bytecode/code.ts";
import { isBigInt } from "../../heap/bigints.ts";
import type { Slot } from "../../heap/cell.ts";
import { isString, textOf } from "../../heap/strings.ts";
import { symbols } from "../../heap/symbols.ts";
import { ErrorData } from "../../objects/js/errors/errors.ts";
import { stackText } from "../../objects/js/errors/stack-text.ts";
import { arrayLength, isArrayObject } from "../../objects/js/kinds/array.ts";
import { Boxed } from "../../objects/js/kinds/boxed.ts";
import { Yields } from "../../objects/js/kinds/builtin-iterator.ts";
import { executableOf, isCallable } from "../../objects/js/kinds/executable.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { Accessor } from "../../objects/js/model/property.ts";
import { typeOf } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { flagLetters } from "../../regex/syntax/flags.ts";
import { isNamespace } from "../../runtime/modules/namespace.ts";
import { PromiseData, PromiseState } from "../../runtime/promise.ts";
import { BufferData } from "../builtins/binary/buffer-data.ts";
import { View } from "../builtins/binary/view.ts";
import { TableIterator } from "../builtins/collections/iterator.ts";
import { Table } from "../builtins/collections/table.ts";
import { DateData } from "../builtins/date/date-data.ts";
import { isoText } from "../builtins/date/format.ts";
import { escapedSource } from "../builtins/regexp/escape.ts";
import { RegExpData } from "../builtins/regexp/regexp-data.ts";
import { WeakRefData } from "../builtins/weak/weak-ref.ts";
import { WeakMapData, WeakSetData } from "../builtins/weak/weak-table.ts";
import { arrayItems, bytesItem, listItems, tableItems } from "./items.ts";
import type { Outline, Writer } from "./outline.ts";
import { classNameOf, peekOwn, peekText, shownKeys } from "./peek.ts";
import { withoutColours } from "./style.ts";

export const FUNCTION_KINDS: Partial<Record<Form, string>> = {
  [Form.Generator]: "GeneratorFunction",
  [Form.Async]: "AsyncFunction",
  [Form.AsyncGenerator]: "AsyncGeneratorFunction",
};

/** An object with what it is called. */
interface Subject {
  readonly object: JsObject;
  readonly className: string | undefined;
  /** "" if it adds nothing to the class name. */
  readonly tag: string;
}

const isNumeric = (value: Slot): boolean => typeof value === "number" || isBigInt(value);

/** Such as `Map(2)` or `Foo [Bar]`. `kind` stands in for the class of an object that has none. */
function titleOf({ className, tag }: Subject, kind: string, size = ""): string {
  const title = className === undefined ? `[${kind}${size}: null prototype]` : className + size;
  return tag === "" || (className === undefined && tag === kind) ? title : `${title} [${tag}]`;
}

function braced(writer: Writer, subject: Subject, kind: string, own: Partial<Outline> = {}): Outline {
  const title = titleOf(subject, kind);
  return {
    label: subject.className === undefined ? title : `[${title}]`,
    base: "",
    opening: title === "Object" ? "{" : `${title} {`,
    closing: "}",
    ...own,
    keys: own.keys ?? shownKeys(writer.realm, subject.object, true),
  };
}

const based = (writer: Writer, subject: Subject, kind: string, own: Partial<Outline>): Outline =>
  braced(writer, subject, kind, { opening: "{", ...own });

function list(writer: Writer, subject: Subject, title: string, length: number, items: () => string[]): Outline {
  const { realm } = writer;
  const { object } = subject;
  return braced(writer, subject, "Array", {
    opening: title === "" ? "[" : `${title} [`,
    closing: "]",
    items: length > 0 ? items : undefined,
    keys: shownKeys(realm, object, false),
    startsWithNumbers(count) {
      for (let index = 0; index < count; index++) if (!isNumeric(peekOwn(realm, object, index))) return false;
      return true;
    },
  });
}

function arrayOutline(writer: Writer, subject: Subject): Outline {
  const length = arrayLength(subject.object);
  const isPlain = subject.className === "Array" && subject.tag === "";
  const title = isPlain ? "" : titleOf(subject, "Array", `(${length})`);
  return list(writer, subject, title, length, () => arrayItems(writer, subject.object, length));
}

function viewOutline(writer: Writer, subject: Subject, view: View): Outline {
  const { length } = view;
  if (!view.isDataView) {
    const { name } = view.kind;
    const title = titleOf({ ...subject, tag: subject.className === name ? "" : name }, name, `(${length})`);
    return list(writer, subject, title, length, () => listItems(writer, length, (index) => view.at(index)));
  }
  const fields = { byteLength: length, byteOffset: view.byteOffset, buffer: view.buffer };
  const items = () => Object.entries(fields).map(([name, value]) => `${name}: ${writer.nested(value)}`);
  return braced(writer, subject, "DataView", { items });
}

function bufferOutline(writer: Writer, subject: Subject, data: BufferData): Outline {
  const items = () => [
    data.isDetached ? writer.styled("(detached)", "special") : bytesItem(writer, data.content()),
    `byteLength: ${writer.nested(data.byteLength)}`,
  ];
  return braced(writer, subject, "ArrayBuffer", { items });
}

function tableOutline(writer: Writer, subject: Subject, table: Table): Outline {
  const kind = table.isMap ? "Map" : "Set";
  const opening = `${titleOf(subject, kind, `(${table.size})`)} {`;
  return braced(writer, subject, kind, {
    opening,
    items: table.size > 0 ? () => tableItems(writer, table) : undefined,
  });
}

function tableIteratorOutline(writer: Writer, subject: Subject, { table, cursor, yields }: TableIterator): Outline {
  const opening = `[${yields === Yields.Entries ? subject.tag.replace("Iterator", "Entries") : subject.tag}] {`;
  const start = table?.seek(writer.realm.meter, cursor) ?? -1;
  const items = () => (table === undefined || start < 0 ? [] : tableItems(writer, table, start, yields));
  return braced(writer, subject, "Object", { opening, items });
}

function promiseItem(writer: Writer, { state, result }: PromiseData): string {
  if (state === PromiseState.Pending) return writer.styled("<pending>", "special");
  const text = writer.nested(result);
  return state === PromiseState.Rejected ? `${writer.styled("<rejected>", "special")} ${text}` : text;
}

function functionOutline(writer: Writer, subject: Subject): Outline {
  const { realm } = writer;
  const { object, className, tag } = subject;
  const name = peekText(realm, object, "name");
  const form = executableOf(object).code?.form ?? Form.Function;
  const kind = FUNCTION_KINDS[form] ?? "Function";
  let base: string;
  if (form >= Form.BaseClass) {
    const { prototype } = object.shape;
    const parent = prototype === null ? "[null prototype]" : peekText(realm, prototype, "name");
    base = `[class ${name || "(anonymous)"}${tag && ` [${tag}]`}${parent && ` extends ${parent}`}]`;
  } else {
    base = `[${kind}${className === undefined ? " (null prototype)" : ""}${name ? `: ${name}` : " (anonymous)"}]`;
    if (className !== undefined && className !== kind) base += ` ${className}`;
    if (tag !== "") base += ` [${tag}]`;
  }
  return based(writer, subject, kind, { base, style: "special" });
}

/** Puts the name of a subclass into a stack that starts with the name that it inherited. */
function withClassName(stack: string, name: string, className = name): string {
  if (className === name || !name.endsWith("Error") || !stack.startsWith(name)) return stack;
  return (className.includes(name) ? className : `${className} [${name}]`) + stack.slice(name.length);
}

function stackOf(realm: Realm, error: JsObject): string {
  const own = peekOwn(realm, error, "stack");
  if (own === UNSET || own instanceof Accessor) return stackText(realm, error);
  // A script that takes the stack away wants no frames shown.
  return isString(own) && own !== "" ? textOf(realm.meter, own) : stackText(realm, error, new ErrorData());
}

function errorOutline(writer: Writer, subject: Subject): Outline {
  const { realm } = writer;
  const { object, className } = subject;
  const stack = stackOf(realm, object);
  realm.meter.reserveText(stack.length * (1 + writer.indent));
  const isInStack = (key: Key): boolean =>
    (key === "name" || key === "message" || key === "stack") && stack.includes(peekText(realm, object, key));
  const keys = shownKeys(realm, object, true).filter((key) => !isInStack(key));
  const hiddenKeys = ["cause", "errors", "error", "suppressed"].filter(
    (key) => !keys.includes(key) && peekOwn(realm, object, key) !== UNSET,
  );
  const named = withClassName(stack, peekText(realm, object, "name"), className);
  const base = (named.includes("\n    at ") ? named : `[${named}]`).replaceAll("\n", `\n${" ".repeat(writer.indent)}`);
  return based(writer, subject, "Error", { base, keys, hiddenKeys });
}

function boxedOutline(writer: Writer, subject: Subject, { value }: Boxed): Outline {
  const type = typeOf(value);
  const kind = type === "bigint" ? "BigInt" : type[0].toUpperCase() + type.slice(1);
  const { className = "null prototype" } = subject;
  const base = `[${kind}${className === kind ? "" : ` (${className})`}: ${withoutColours(writer.value(value))}]`;
  return based(writer, subject, kind, { base, style: type === "string" || type === "symbol" ? "string" : "number" });
}

function literalOutline(writer: Writer, subject: Subject, kind: "Date" | "RegExp", literal: string): Outline {
  const title = titleOf(subject, kind);
  const base = title === kind ? literal : `${title} ${literal}`;
  return based(writer, subject, kind, kind === "Date" ? { base, style: "date" } : { base, style: "regexp" });
}

function subjectOf({ realm }: Writer, object: JsObject): Subject {
  const className = classNameOf(realm, object);
  const tag = peekText(realm, object, symbols.toStringTag);
  const isShownAsKey = tag !== "" && shownKeys(realm, object, false).includes(symbols.toStringTag);
  return { object, className, tag: tag === className || isShownAsKey ? "" : tag };
}

export function outlineOf(writer: Writer, object: JsObject): Outline {
  const subject = subjectOf(writer, object);
  const { payload } = object;
  const holding = (kind: string, item: () => string): Outline =>
    braced(writer, subject, kind, { items: () => [item()] });
  if (isArrayObject(object)) return arrayOutline(writer, subject);
  if (isCallable(object)) return functionOutline(writer, subject);
  if (payload instanceof ErrorData) return errorOutline(writer, subject);
  if (payload instanceof Table) return tableOutline(writer, subject, payload);
  if (payload instanceof TableIterator) return tableIteratorOutline(writer, subject, payload);
  if (payload instanceof View) return viewOutline(writer, subject, payload);
  if (payload instanceof BufferData) return bufferOutline(writer, subject, payload);
  if (payload instanceof Boxed) return boxedOutline(writer, subject, payload);
  if (payload instanceof PromiseData) return holding("Promise", () => promiseItem(writer, payload));
  if (payload instanceof WeakRefData) return holding("WeakRef", () => writer.nested(payload.target));
  if (payload instanceof WeakMapData || payload instanceof WeakSetData) {
    return holding(payload instanceof WeakMapData ? "WeakMap" : "WeakSet", () =>
      writer.styled("<items unknown>", "special"),
    );
  }
  if (payload instanceof DateData) {
    return literalOutline(writer, subject, "Date", Number.isNaN(payload.time) ? "Invalid Date" : isoText(payload.time));
  }
  if (payload instanceof RegExpData) {
    const source = textOf(writer.realm.meter, escapedSource(writer.realm, payload));
    return literalOutline(writer, subject, "RegExp", `/${source}/${flagLetters(payload.flags)}`);
  }
  if ((payload as { builtinTag?: string } | undefined)?.builtinTag === "Arguments") {
    return braced(writer, subject, "Object", { opening: "[Arguments] {" });
  }
  return braced(writer, subject, isNamespace(object) ? "Module" : "Object");
}
