/**
 * What Intl's constructors share. An instance is only its recipe, a JSON text of the locales and options, so it can be
 * stored. The host's formatters hold tens of kilobytes each outside the heap, and live in one small cache.
 */

import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { intlMessages } from "../../../objects/js/errors/messages/intl.ts";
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
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { DEFAULT_LOCALE, type Options, readOptions, requestedLocales } from "./arguments.ts";
import { askHost, CALL_STEPS, fromHost } from "./host-calls.ts";

const MAX_CACHED = 128;
/** About what a formatter of dates holds outside the host's heap, once it has formatted a range. The others hold less. */
const FORMATTER_BYTES = 2 ** 16;
/** What the host takes to make a formatter. It depends on the cache, so it is not charged. */
const MAKING_TOIL = 5000;

export type ServiceName =
  | "Collator"
  | "DateTimeFormat"
  | "DisplayNames"
  | "ListFormat"
  | "NumberFormat"
  | "PluralRules"
  | "RelativeTimeFormat"
  | "Segmenter";

export type HostService<Name extends ServiceName> = InstanceType<(typeof Intl)[Name]>;

interface HostClass {
  new (locales: string[], options: Options): object;
  supportedLocalesOf(locales: string[], options: Options): string[];
}

export interface Service<Name extends ServiceName> {
  readonly name: Name;
  /** For `readOptions`, in the order in which the standard reads them. */
  readonly options: string;
  /** The three oldest can be called without `new`. */
  readonly isCallable?: boolean;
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

const hostClass = (name: ServiceName): HostClass => Intl[name] as unknown as HostClass;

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
    realm.meter.chargeTimeOnly(MAKING_TOIL + recipe.length);
    const formatter = askHost(realm, 0, () => {
      const { locales, options } = JSON.parse(recipe);
      return new (hostClass(name))([...locales, DEFAULT_LOCALE], options);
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

export type ServiceBody<Name extends ServiceName> = (
  realm: Realm,
  formatter: HostService<Name>,
  first: Value,
  second: Value,
) => Value;

/** Rows for methods, from their lengths and bodies. */
export function serviceMethods<Name extends ServiceName>(
  { name }: Service<Name>,
  rows: Record<string, [length: number, body: ServiceBody<Name>]>,
): Members {
  const members: Members = {};
  for (const [member, [length, body]] of Object.entries(rows)) {
    members[member] = method(length, (realm, receiver, first, second) =>
      body(realm, hostService(realm, name, thisService(realm, receiver, name, member).recipe), first, second),
    );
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
  const native = defineClosure(`Intl.${name} ${member}`, (realm, _receiver, [first, second], callee) =>
    body(realm, hostService(realm, name, (callee.s0 as ServiceData).recipe), first, second),
  );
  return accessor((realm, receiver) => {
    const data = thisService(realm, receiver, name, member);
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
  const { name } = service;
  const intrinsic = `Intl.${name}`;
  const construct = (realm: Realm, newTarget: JsObject, locales: Value, options: Value): JsObject => {
    const prototype = prototypeFromConstructor(realm, newTarget, `${intrinsic}.prototype`);
    const recipe = readRecipe(realm, service, locales, options);
    realm.meter.reserveText(recipe.length);
    hostService(realm, name, recipe);
    return makeObject(realm, prototype, new ServiceData(name, recipe));
  };
  const call = (realm: Realm, _receiver: Value, locales: Value, options: Value): JsObject =>
    construct(realm, realm.intrinsic(intrinsic), locales, options);
  defineConstructor(intrinsic, () => ({
    length: name === "DisplayNames" ? 2 : 0,
    body: constructs(construct, service.isCallable ? call : undefined),
    members: {
      supportedLocalesOf: method(1, (realm, _receiver, locales, options) => {
        const tags = requestedLocales(realm, locales);
        const given = readOptions(realm, options, "localeMatcher");
        return hostResult(realm, () => hostClass(name).supportedLocalesOf(tags, given));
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
