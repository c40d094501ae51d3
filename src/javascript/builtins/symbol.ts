import { Bytes, type Cell, type Marks, type Tracer, type Value, type WeakHolder } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { concat, type GuestString, MAX_STRING } from "../../heap/strings.ts";
import { GuestSymbol, makeSymbol, SymbolKind, symbols } from "../../heap/symbols.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { objectMessages } from "../../objects/js/errors/messages/objects.ts";
import { Boxed } from "../../objects/js/kinds/boxed.ts";
import {
  accessor,
  constant,
  constructs,
  defineConstructor,
  defineGlobals,
  link,
  method,
  tag,
} from "../../objects/js/library/library.ts";
import { isObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { toGuestString, toPropertyKey } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineState } from "../../objects/js/realm/realm-state.ts";

/** The symbols of `Symbol.for`. It forgets those that nothing holds, as no script could tell one from its successor. */
class SymbolRegistry implements Cell, WeakHolder {
  mark = 0;
  readonly byText = new Map<string, GuestSymbol>();

  bytes(): number {
    return Bytes.Cell + Bytes.Map;
  }

  traceChildren(tracer: Tracer): void {
    tracer.weak(this);
  }

  markWeakly(): void {}

  sweep(marks: Marks): void {
    for (const [text, symbol] of this.byText) if (!marks.isLive(symbol)) this.byText.delete(text);
  }
}
registerCell(
  "SymbolRegistry",
  SymbolRegistry,
  () => new SymbolRegistry(),
  () => ({
    byText: field.map(field.text, field.cell(GuestSymbol)),
  }),
);

const registry = defineState("symbolRegistry", SymbolRegistry, () => new SymbolRegistry());

/** What `Symbol.for` would give, if anything holds that symbol. */
export const registeredSymbol = (realm: Realm, text: string): GuestSymbol | undefined =>
  realm.runtime.realm.stateIfAny(registry)?.byText.get(text);

// https://tc39.es/ecma262/#sec-symbol.for
function symbolFor(realm: Realm, _receiver: Value, name: Value): GuestSymbol {
  const description = toGuestString(realm, name);
  const text = `${toPropertyKey(realm, description) as string | number}`;
  const { byText } = realm.runtime.realm.state(registry);
  // Counted even if it exists, so that nothing depends on when the registry was last swept.
  const fresh = makeSymbol(realm.meter, description, SymbolKind.Registered);
  realm.meter.allocate(Bytes.MapEntry);
  if (!byText.has(text)) byText.set(text, fresh);
  return byText.get(text) as GuestSymbol;
}

function thisSymbol(realm: Realm, receiver: Value, name: string): GuestSymbol {
  const value = isObject(receiver) && receiver.payload instanceof Boxed ? receiver.payload.value : receiver;
  if (value instanceof GuestSymbol) return value;
  throw realm.typeError(messages.wrongReceiver(`Symbol.prototype.${name}`, describe(receiver)));
}

// https://tc39.es/ecma262/#sec-symboldescriptivestring
export function symbolText(realm: Realm, { description = "" }: GuestSymbol): GuestString {
  if (description.length + "Symbol()".length > MAX_STRING) throw realm.rangeError(messages.invalidStringLength());
  return concat(realm.meter, concat(realm.meter, "Symbol(", description), ")");
}

// https://tc39.es/ecma262/#sec-symbol-objects
defineConstructor("Symbol", () => ({
  length: 0,
  body: constructs(
    (realm) => {
      throw realm.typeError(messages.notConstructor("Symbol"));
    },
    (realm, _receiver, text) =>
      makeSymbol(realm.meter, text === undefined ? undefined : toGuestString(realm, text), SymbolKind.Unique),
  ),
  members: {
    for: method(1, symbolFor),
    keyFor: method(1, (realm, _receiver, symbol) => {
      if (!(symbol instanceof GuestSymbol)) throw realm.typeError(objectMessages.notASymbol(describe(symbol)));
      return symbol.kind === SymbolKind.Registered ? symbol.description : undefined;
    }),
    ...Object.fromEntries(Object.entries(symbols).map(([name, symbol]) => [name, constant(symbol)])),
  },
  prototype: {
    members: {
      toString: method(0, (realm, receiver) => symbolText(realm, thisSymbol(realm, receiver, "toString"))),
      valueOf: method(0, (realm, receiver) => thisSymbol(realm, receiver, "valueOf")),
      description: accessor((realm, receiver) => thisSymbol(realm, receiver, "description").description),
      "@@toPrimitive": method(1, (realm, receiver) => thisSymbol(realm, receiver, "valueOf"), Attribute.Configurable),
      "@@toStringTag": tag("Symbol"),
    },
  },
}));

defineGlobals(() => ({ Symbol: link("Symbol") }));
