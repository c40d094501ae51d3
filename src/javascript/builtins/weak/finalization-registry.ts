import { Bytes, blank, type Cell, type Marks, type Tracer, type Value, type WeakHolder } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { collectionMessages } from "../../../objects/js/errors/messages/collections.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { executableOf, isCallable } from "../../../objects/js/kinds/executable.ts";
import {
  constructs,
  defineConstructor,
  defineGlobals,
  link,
  method,
  tag,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { MAX_ENTRIES } from "../collections/table.ts";
import { markIfImmortal, requireWeakTarget, thisPayload } from "./targets.ts";

interface Registration {
  readonly target: Cell;
  readonly held: Value;
  token: Cell | undefined;
}

const REGISTRATION_BYTES = 2 * Bytes.MapEntry + Bytes.Array + 6 * Bytes.Word;
const AS_TOKEN = "as an unregister token";

export class FinalizationData implements Cell, WeakHolder {
  mark = 0;
  readonly registrations = new Set<Registration>();
  private readonly byToken = new Map<Cell, Registration[]>();

  constructor(public cleanup: JsObject) {}

  add(registration: Registration): void {
    this.registrations.add(registration);
    const { token } = registration;
    if (token !== undefined && !this.byToken.get(token)?.push(registration)) this.byToken.set(token, [registration]);
  }

  remove(token: Cell): boolean {
    for (const registration of this.byToken.get(token) ?? []) this.registrations.delete(registration);
    return this.byToken.delete(token);
  }

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Map + this.registrations.size * REGISTRATION_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.cleanup);
    tracer.weak(this);
  }

  markWeakly(marks: Marks): void {
    for (const { target, held, token } of this.registrations) {
      marks.value(held);
      markIfImmortal(marks, target);
      markIfImmortal(marks, token);
    }
  }

  sweep(marks: Marks): void {
    const all = [...this.registrations];
    this.registrations.clear();
    this.byToken.clear();
    for (const registration of all) {
      if (!marks.isLive(registration.token)) registration.token = undefined;
      if (marks.isLive(registration.target)) this.add(registration);
      else executableOf(this.cleanup).realm.runtime.enqueue(this.cleanup, [registration.held]);
    }
  }
}
registerCell(
  "FinalizationRegistry",
  FinalizationData,
  () => new FinalizationData(blank),
  () => ({
    cleanup: field.cell(JsObject),
    registrations: field.computed(
      field.values,
      ({ registrations }) => [...registrations].flatMap(({ target, held, token }) => [target, held, token]),
      (data, rows) => {
        for (let i = 0; i < rows.length; i += 3) {
          data.add({ target: rows[i] as Cell, held: rows[i + 1] as Value, token: rows[i + 2] as Cell | undefined });
        }
      },
    ),
  }),
);

function register(realm: Realm, receiver: Value, value: Value, held: Value, givenToken: Value): undefined {
  const registry = thisPayload(realm, receiver, FinalizationData, "FinalizationRegistry.prototype.register");
  const target = requireWeakTarget(realm, value, "as the target of a FinalizationRegistry");
  if (target === held) throw realm.typeError(collectionMessages.heldValueIsTarget());
  const token = givenToken === undefined ? undefined : requireWeakTarget(realm, givenToken, AS_TOKEN);
  if (registry.registrations.size >= MAX_ENTRIES)
    throw realm.rangeError(collectionMessages.collectionFull(MAX_ENTRIES));
  realm.meter.allocateWeakly(REGISTRATION_BYTES);
  registry.add({ target, held, token });
}

// https://tc39.es/ecma262/#sec-finalization-registry-objects
defineConstructor("FinalizationRegistry", () => ({
  length: 1,
  body: constructs((realm, newTarget, cleanup) => {
    if (!isCallable(cleanup)) throw realm.typeError(messages.notCallable(describe(cleanup)));
    const prototype = prototypeFromConstructor(realm, newTarget, "FinalizationRegistry.prototype");
    return makeObject(realm, prototype, new FinalizationData(cleanup));
  }),
  prototype: {
    members: {
      register: method(2, register),
      unregister: method(1, (realm, receiver, token) => {
        const registry = thisPayload(realm, receiver, FinalizationData, "FinalizationRegistry.prototype.unregister");
        return registry.remove(requireWeakTarget(realm, token, AS_TOKEN));
      }),
      "@@toStringTag": tag("FinalizationRegistry"),
    },
  },
}));

defineGlobals(() => ({ FinalizationRegistry: link("FinalizationRegistry") }));
