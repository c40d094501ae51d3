/** The variables that a call sees, read from the descriptions in its environments. */

import { describedScope } from "../../apfl/index.ts";
import { sourceOffsetAt, UNSET } from "../../bytecode/code.ts";
import { locationOf } from "../../bytecode/source-map.ts";
import type { Cell, Slot, Value } from "../../heap/cell.ts";
import type { Environment } from "../../heap/environment.ts";
import { type GuestString, textOf } from "../../heap/strings.ts";
import { restoreScopes } from "../../javascript/compiler/scopes/eval-scopes.ts";
import { Hidden, Kind, NONE, type Scope, ScopeKind } from "../../javascript/compiler/scopes/scope.ts";
import { peekOwn, shownKeys } from "../../javascript/inspect/peek.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute, contentOf, type Property } from "../../objects/js/model/property.ts";
import { attributesOf } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Engine } from "../engine.ts";
import { putOwn } from "../marshal/outbound.ts";
import type { DebugFrame, DebugScope } from "../types/debugging.ts";
import { type Frame, LimitError } from "../types/errors.ts";
import type { Language } from "../types/options.ts";
import type { Activation } from "./activations.ts";
import { locate } from "./breakpoints.ts";
import { copyOf, look, ValueMirror } from "./mirror.ts";

type Position = Pick<Activation, "realm" | "scope" | "closure">;
type Variable = [name: string, content: Slot];

interface Bindings {
  readonly kind: DebugScope["kind"];
  readonly variables: Variable[];
  readonly object?: JsObject;
  /** `this`, if the scope binds it. */
  readonly receiver?: [Slot];
}

/** The compiler's own bindings, and private names. */
const HIDDEN_NAME = /^[%#*]|^(this|new\.target)$/;

const propertiesOf = (realm: Realm, object: JsObject): Variable[] =>
  shownKeys(realm, object, false).flatMap((key) =>
    typeof key === "string" ? [[key, peekOwn(realm, object, key)]] : [],
  );

function* withInherited(realm: Realm, object: JsObject): Generator<Variable> {
  for (let holder: JsObject | null = object; holder !== null; holder = holder.shape.prototype)
    yield* propertiesOf(realm, holder);
}

const topLevel = (scope: Map<string, Property>): Variable[] =>
  [...scope].map(([name, property]) => [name, contentOf(property)]);

const isSet = ([, content]: Variable): boolean => content !== UNSET;

function javascriptBindings(realm: Realm, description: string, { slots }: Environment): Bindings {
  const { kind, bindings, memberNames } = restoreScopes([description]) as Scope;
  const hidden = (name: Hidden): Slot => slots[bindings.get(name)?.slot ?? NONE];
  const object = hidden(Hidden.Variables) as Value;
  if (kind === ScopeKind.With && isObject(object)) return { kind: "with", variables: [], object };
  const variables = isObject(object) ? propertiesOf(realm, object) : [];
  for (const { name, kind, slot, link } of bindings.values()) {
    if (kind === Kind.Arguments || HIDDEN_NAME.test(name)) continue;
    variables.push([name, link === NONE ? slots[slot] : (slots[slot] as Environment).slots[0]]);
  }
  // The function of a namespace has the object that it fills as its parameter.
  const namespace = slots[bindings.values().next().value?.slot ?? NONE] as Value;
  for (const name of memberNames ?? [])
    if (!bindings.has(name) && isObject(namespace)) variables.push([name, peekOwn(realm, namespace, name)]);
  return {
    kind: bindings.has(Hidden.Module) ? "module" : kind === ScopeKind.Block ? "block" : "local",
    variables,
    receiver: bindings.has(Hidden.This) ? [hidden(Hidden.This)] : undefined,
  };
}

function apflBindings(description: string, { slots }: Environment): Bindings {
  const [kind, ...names] = describedScope(description);
  return { kind, variables: names.map((name, slot): Variable => [name, slots[slot]]).filter(isSet) };
}

/** Innermost first. */
function bindingsOf({ realm, scope, closure }: Position, language: Language): Bindings[] {
  const isApfl = language === "apfl";
  const all: Bindings[] = [];
  let isOutside = false;
  for (let environment = scope; environment !== undefined; environment = environment.parent) {
    const description = textOf(realm.meter, environment.slots.at(-1) as GuestString);
    const own = isApfl ? apflBindings(description, environment) : javascriptBindings(realm, description, environment);
    isOutside ||= environment === closure;
    all.push(isOutside && (own.kind === "local" || own.kind === "block") ? { ...own, kind: "closure" } : own);
  }
  if (!isApfl)
    all.push(
      { kind: "script", variables: topLevel(realm.lexicals) },
      { kind: "global", variables: [], object: realm.global },
    );
  else if (all.at(-1)?.kind !== "module") all.push({ kind: "script", variables: topLevel(realm.top).filter(isSet) });
  return all;
}

export const frameOf = ({ code, offset }: Activation): Frame => ({
  name: code.name,
  ...locationOf(code.source, sourceOffsetAt(code, offset)),
});

export function scopesOf(engine: Engine, position: Position, language: Language): DebugScope[] {
  const mirror = (value: Value) => new ValueMirror(engine, value, language);
  const describe = ({ kind, variables, object }: Bindings): DebugScope => ({
    kind,
    variables: variables.map(([name, value]) => ({
      name,
      kind: "variable",
      ...(value !== UNSET && { value: mirror(value) }),
    })),
    ...(object && { object: mirror(object) }),
  });
  const isShown = ({ kind, variables, object }: Bindings): boolean =>
    variables.length > 0 || object !== undefined || kind === "local";
  return look(engine, () => bindingsOf(position, language).filter(isShown).map(describe));
}

export function debugFrame(engine: Engine, activation: Activation): DebugFrame {
  const { code, offset, awaits, realm } = activation;
  const { language } = code.source;
  return {
    ...frameOf(activation),
    source: locate(code.source, sourceOffsetAt(code, offset))[0],
    start: locate(code.source, code.start)[1],
    awaits,
    scopes: () => scopesOf(engine, activation, language),
    receiver: () =>
      look(engine, () => {
        const outermost = language === "apfl" ? null : realm.global;
        const [value] = bindingsOf(activation, language).find(({ receiver }) => receiver)?.receiver ?? [outermost];
        return new ValueMirror(engine, value === UNSET ? undefined : value, language);
      }),
  };
}

/** Copies of what the code can name. Top-level variables are left out, unless the code is a script's own top level. */
export function variablesOf(engine: Engine, activation: Activation): Record<string, unknown> {
  const { code, realm } = activation;
  const result: Record<string, unknown> = {};
  const visible = new Map<string, Slot>();
  look(engine, () => {
    const all = bindingsOf(activation, code.source.language);
    const isScript =
      code.start === 0 && code.name === "" && all.every(({ kind }) => kind !== "module" && kind !== "local");
    for (const { kind, variables, object } of all) {
      if ((kind === "script" || kind === "global") && !isScript) break;
      // Of the global object's properties, only `var` makes such ones, and the declaration of a function.
      const isVariable = ([name, content]: Variable): boolean =>
        attributesOf(realm.global, name) === (Attribute.Writable | Attribute.Enumerable) &&
        !isCallable(content as Value);
      const own = kind === "global" ? propertiesOf(realm, realm.global).filter(isVariable) : variables;
      for (const [name, content] of kind === "with" ? withInherited(realm, object as JsObject) : own)
        if (!visible.has(name)) visible.set(name, content);
    }
  });
  const copies = new Map<Cell, unknown>();
  for (const [name, content] of visible) {
    try {
      if (content !== UNSET) putOwn(result, name, copyOf(engine, content, code.source.language, copies));
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      // Some of them are half filled.
      copies.clear();
      putOwn(result, name, "[Too large to copy]");
    }
  }
  return result;
}
