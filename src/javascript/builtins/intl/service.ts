/**
 * What Intl's constructors share. An instance is only its recipe, a JSON text of the locales and options, so it can be
 * stored. The host's formatters hold tens of kilobytes each outside the heap, and live in one small cache.
 */

import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { GuestSymbol, makeSymbol, SymbolKind } from "../../../heap/symbols.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { intlMessages } from "../../../objects/js/errors/messages/intl.ts";
import { inheritsFrom } from "../../../objects/js/kinds/bound.ts";
import { makeNativeClosure } from "../../../objects/js/kinds/function.ts";
import {
  accessor,
  constructs,
  defineClosure,
  defineConstructor,
  type Member,
  type Members,
  method,
  tag,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { isObject, JsObject } from "../../../objects/js/model/object.ts";
import { Attribute, descriptorOf } from "../../../objects/js/model/property.ts";
import { definePropertyOrThrow, get, prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { defineState } from "../../../objects/js/realm/realm-state.ts";
import { DEFAULT_LOCALE, readOptions, requestedLocales } from "./arguments.ts";
import type { Options } from "./host/amend.ts";
import { formatters, type ServiceName, supportedLocales } from "./host/formatters.ts";
import { askHost, CALL_STEPS, fromHost } from "./host-calls.ts";

const MAX_CACHED = 128;
/** About what a formatter of dates holds outside the host's heap, once it has formatted a range. The others hold less. */
const FORMATTER_BYTES = 2 ** 16;
/** What the host takes to make a formatter. It depends on the cache, so it is not charged. */
const MAKING_TIME = 5000;

export type HostService<Name extends ServiceName> = ReturnType<(typeof formatters)[Name]>;

export interface Service<Name extends ServiceName> {
  readonly name: Name;
  /** For `readOptions`, in the order in which the standard reads them. */
  readonly options: string;
  /** The three oldest can be called without `new`. */
  readonly isCallable?: boolean;
  /** The newer ones refuse a primitive for their options. */
  readonly needsObject?: boolean;
  /** The name of the constructor as an intrinsic, if it is not a member of Intl. */
  readonly intrinsic?: string;
  readonly addDefaults?: (realm: Realm, options: Options) => void;
}

/** The payload of an instance. */
export class ServiceData implements Cell {
  mark = 0;
  /** The function that `format` or `compare` gives. */
  bound: JsObject | undefined = undefined;

  constructor(
    public name: string,
    public recipe: string,
  ) {}

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Word + Bytes.Text + this.recipe.length;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.bound);
  }
}
registerCell(
  "IntlService",
  ServiceData,
  () => new ServiceData("", ""),
  () => ({
    name: field.text,
    recipe: field.text,
    bound: field.optional(field.cell(JsObject)),
  }),
);

interface CacheEntry {
  readonly name: ServiceName;
  readonly formatter: object;
  /** The host's collector does not see what a formatter holds, and would let evicted ones pile up. It does see this. */
  readonly ballast: ArrayBuffer;
}

const cache = new Map<string, CacheEntry>();

export function hostService<Name extends ServiceName>(realm: Realm, name: Name, recipe: string): HostService<Name> {
  let entry = cache.get(recipe);
  if (entry?.name !== name) {
    realm.meter.chargeTimeOnly(MAKING_TIME + recipe.length);
    const formatter = askHost(realm, 0, () => {
      const { locales, options } = JSON.parse(recipe);
      return formatters[name]([...locales, DEFAULT_LOCALE], options);
    });
    entry = { name, formatter, ballast: new ArrayBuffer(FORMATTER_BYTES) };
    if (cache.size >= MAX_CACHED) cache.delete(cache.keys().next().value as string);
    cache.set(recipe, entry);
  }
  return entry.formatter as HostService<Name>;
}

export const recipeOf = (name: ServiceName, locales: string[], options: Options): string =>
  JSON.stringify({ name, locales, options });

export function readRecipe(realm: Realm, service: Service<ServiceName>, locales: Value, options: Value): string {
  const tags = requestedLocales(realm, locales);
  if (service.needsObject && options !== undefined && !isObject(options)) {
    throw realm.typeError(intlMessages.optionsNotAnObject(describe(options)));
  }
  const given = readOptions(realm, options, service.options);
  service.addDefaults?.(realm, given);
  realm.meter.charge(CALL_STEPS);
  return recipeOf(service.name, tags, given);
}

export function thisService(realm: Realm, receiver: Value, name: ServiceName, member: string): ServiceData {
  if (isObject(receiver) && receiver.payload instanceof ServiceData && receiver.payload.name === name) {
    return receiver.payload;
  }
  throw realm.typeError(messages.wrongReceiver(`Intl.${name}.prototype.${member}`, describe(receiver)));
}

const fallbackSymbol = defineState("intlFallbackSymbol", GuestSymbol, ({ meter }) =>
  makeSymbol(meter, "IntlLegacyConstructedSymbol", SymbolKind.Unique),
);

/** Whether it may stand in for a formatter, as in the first edition: https://tc39.es/ecma402/#sec-chainnumberformat */
function mayWrap(realm: Realm, value: Value, name: ServiceName): value is JsObject {
  if (!isObject(value) || (name !== "NumberFormat" && name !== "DateTimeFormat")) return false;
  return inheritsFrom(realm, value, realm.intrinsic(`Intl.${name}.prototype`));
}

function unwrap(realm: Realm, receiver: Value, name: ServiceName): Value {
  if (isObject(receiver) && receiver.payload instanceof ServiceData) return receiver;
  return mayWrap(realm, receiver, name) ? (get(realm, receiver, realm.state(fallbackSymbol)) ?? receiver) : receiver;
}

export type ServiceBody<Name extends ServiceName> = (
  realm: Realm,
  formatter: HostService<Name>,
  first: Value,
  second: Value,
  recipe: string,
) => Value;

/** Rows for methods, from their lengths and bodies. */
export function serviceMethods<Name extends ServiceName>(
  { name }: Service<Name>,
  rows: Record<string, [length: number, body: ServiceBody<Name>]>,
): Members {
  const members: Members = {};
  for (const [member, [length, body]] of Object.entries(rows)) {
    members[member] = method(length, (realm, receiver, first, second) => {
      const instance = member === "resolvedOptions" ? unwrap(realm, receiver, name) : receiver;
      const { recipe } = thisService(realm, instance, name, member);
      return body(realm, hostService(realm, name, recipe), first, second, recipe);
    });
  }
  return members;
}

/** Defines the function that a getter such as `format` binds to its instance, and gives that getter's row. */
export function defineBoundMethod<Name extends ServiceName>(
  { name }: Service<Name>,
  member: string,
  length: number,
  body: ServiceBody<Name>,
): Member {
  const native = defineClosure(`Intl.${name} ${member}`, (realm, _receiver, [first, second], callee) => {
    const { recipe } = callee.s0 as ServiceData;
    return body(realm, hostService(realm, name, recipe), first, second, recipe);
  });
  return accessor((realm, receiver) => {
    const data = thisService(realm, unwrap(realm, receiver, name), name, member);
    data.bound ??= makeNativeClosure(realm, native, data, length);
    return data.bound;
  });
}

/** Charges for a call of the host, and copies its result. */
export const hostResult = (realm: Realm, work: () => unknown, steps = CALL_STEPS): Value =>
  fromHost(realm, askHost(realm, steps, work));

/** The body of a method that takes the two ends of a range. */
export const rangeBody =
  (member: string, convert: (realm: Realm, value: Value) => number) =>
  (realm: Realm, formatter: object, from: Value, to: Value): Value => {
    if (from === undefined || to === undefined) throw realm.typeError(intlMessages.rangeNeedsEnds(member));
    const ends = [convert(realm, from), convert(realm, to)];
    return hostResult(realm, () => Reflect.apply(Reflect.get(formatter, member), formatter, ends), 4 * CALL_STEPS);
  };

export function defineService<Name extends ServiceName>(service: Service<Name>, members: () => Members): void {
  const { name, intrinsic = `Intl.${name}` } = service;
  const construct = (realm: Realm, newTarget: JsObject, locales: Value, options: Value): JsObject => {
    const prototype = prototypeFromConstructor(realm, newTarget, `${intrinsic}.prototype`);
    const recipe = readRecipe(realm, service, locales, options);
    realm.meter.reserveText(recipe.length);
    hostService(realm, name, recipe);
    return makeObject(realm, prototype, new ServiceData(name, recipe));
  };
  const call = (realm: Realm, receiver: Value, locales: Value, options: Value): JsObject => {
    const instance = construct(realm, realm.intrinsic(intrinsic), locales, options);
    if (!mayWrap(realm, receiver, name)) return instance;
    definePropertyOrThrow(realm, receiver, realm.state(fallbackSymbol), descriptorOf(instance, Attribute.None));
    return receiver;
  };
  defineConstructor(intrinsic, () => ({
    length: name === "DisplayNames" ? 2 : 0,
    body: constructs(construct, service.isCallable ? call : undefined),
    members: {
      supportedLocalesOf: method(1, (realm, _receiver, locales, options) => {
        const tags = requestedLocales(realm, locales);
        const given = readOptions(realm, options, "localeMatcher");
        return hostResult(realm, () => supportedLocales(name, tags, given));
      }),
    },
    prototype: {
      members: {
        ...serviceMethods(service, {
          resolvedOptions: [
            0,
            (realm, formatter) => hostResult(realm, () => formatter.resolvedOptions(), 10 * CALL_STEPS),
          ],
        }),
        ...members(),
        "@@toStringTag": tag(intrinsic),
      },
    },
  }));
}
