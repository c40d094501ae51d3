/** Turns a script's locales and options into plain data. Whether the values make sense is left to the host. */

import { Bytes, type Cell, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { interned } from "../../../heap/host-strings.ts";
import { isString } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { intlMessages } from "../../../objects/js/errors/messages/intl.ts";
import { isObject } from "../../../objects/js/model/object.ts";
import { get, hasProperty, lengthOfArrayLike } from "../../../objects/js/operations/access.ts";
import { toNumber, toObject, toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Options } from "./host/amend.ts";
import { askHost, CALL_STEPS, requireAtMost } from "./host-calls.ts";

/** Stands in for the machine's own locale, so that a script gives the same text everywhere. */
export const DEFAULT_LOCALE = "en-US";
const MAX_LOCALES = 1000;
const LONGEST_NAME = 256;

/** The payload of an Intl.Locale. */
export class LocaleData implements Cell {
  mark = 0;

  constructor(public tag: string) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Word + Bytes.Text + this.tag.length;
  }

  traceChildren(): void {}
}
registerCell(
  "Locale",
  LocaleData,
  () => new LocaleData(DEFAULT_LOCALE),
  () => ({
    tag: field.text,
  }),
);

export const localeTagOf = (value: Value): string | undefined =>
  isObject(value) && value.payload instanceof LocaleData ? value.payload.tag : undefined;

/** A language tag, code, unit or the value of an option. */
export function toName(realm: Realm, value: Value): string {
  const name = toText(realm, value);
  requireAtMost(realm, name.length, LONGEST_NAME, "characters in a tag, code or option");
  return name;
}

export function toLocaleTag(realm: Realm, value: Value): string {
  if (!isString(value) && !isObject(value)) throw realm.typeError(intlMessages.notALocale(describe(value)));
  return localeTagOf(value) ?? toName(realm, value);
}

/** The tags as the script gave them. */
export function requestedLocales(realm: Realm, locales: Value): string[] {
  if (locales === undefined) return [];
  if (isString(locales) || localeTagOf(locales) !== undefined) return [toLocaleTag(realm, locales)];
  const list = toObject(realm, locales);
  const length = lengthOfArrayLike(realm, list);
  requireAtMost(realm, length, MAX_LOCALES, "locales");
  realm.meter.charge(length * CALL_STEPS);
  const tags: string[] = [];
  for (let i = 0; i < length; i++) if (hasProperty(realm, list, i)) tags.push(toLocaleTag(realm, get(realm, list, i)));
  return tags;
}

/** https://tc39.es/ecma402/#sec-canonicalizelocalelist */
export function localeList(realm: Realm, locales: Value): string[] {
  const tags = requestedLocales(realm, locales);
  return tags.length === 0 ? tags : askHost(realm, CALL_STEPS, () => Intl.getCanonicalLocales(tags));
}

function optionValue(realm: Realm, name: string, value: Value): string | boolean {
  if (name === "useGrouping" && (value === true || !value)) return Boolean(value);
  // As text, NaN and the infinities survive JSON, and the host converts them back.
  if (name.endsWith("Digits") || name === "roundingIncrement") return `${toNumber(realm, value)}`;
  return toName(realm, value);
}

interface Option {
  readonly name: string;
  readonly isBoolean: boolean;
}

/** By the names that the services give, which are constants. */
const optionLists = new Map<string, Option[]>();

function optionList(names: string): Option[] {
  let list = optionLists.get(names);
  if (list === undefined) {
    list = names
      .split(" ")
      .map((label) => ({ name: interned(label.replace("?", "")), isBoolean: label.endsWith("?") }));
    optionLists.set(names, list);
  }
  return list;
}

/** The names are separated by spaces. One that ends in "?" is that of a boolean. */
export function readOptions(realm: Realm, options: Value, names: string): Options {
  const result: Options = {};
  if (options === undefined) return result;
  const object = toObject(realm, options);
  realm.meter.charge(names.length / 4);
  for (const { name, isBoolean } of optionList(names)) {
    const value = get(realm, object, name);
    if (value !== undefined) result[name] = isBoolean ? Boolean(value) : optionValue(realm, name, value);
  }
  return result;
}
