import { Bytes, type Cell, type Slot, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { proxyMessages } from "../errors/messages/proxy.ts";
import { JsObject } from "../model/object.ts";
import type { Forwarder } from "../operations/access.ts";
import type { Realm } from "../realm/realm.ts";
import { isArrayObject } from "./array.ts";

/** The payload of a proxy, or the state of a callable one. Both fields are undefined once it is revoked. */
export class ProxyData implements Cell, Forwarder {
  mark = 0;

  constructor(
    public target: JsObject | undefined,
    public handler: JsObject | undefined,
  ) {}

  /** `purpose` names the operation in the error for a revoked proxy. */
  forwardsTo(realm: Realm, purpose = "construct"): JsObject {
    if (this.target === undefined) throw realm.typeError(proxyMessages.proxyRevoked(purpose));
    return this.target;
  }

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.target);
    tracer.value(this.handler);
  }
}
registerCell(
  "Proxy",
  ProxyData,
  () => new ProxyData(undefined, undefined),
  () => ({
    target: field.optional(field.cell(JsObject)),
    handler: field.optional(field.cell(JsObject)),
  }),
);

export function proxyDataOf(value: Slot): ProxyData | undefined {
  if (!(value instanceof JsObject)) return undefined;
  const state = value.shape.behaviour.callable ? value.s0 : value.payload;
  return state instanceof ProxyData ? state : undefined;
}

// https://tc39.es/ecma262/#sec-isarray
export function isArray(realm: Realm, value: Value): boolean {
  if (proxyDataOf(value) === undefined) return isArrayObject(value);
  return realm.runtime.journal.once(() => leadsToArray(realm, value));
}

function leadsToArray(realm: Realm, proxy: Value): boolean {
  let object = proxy;
  while (!isArrayObject(object)) {
    const data = proxyDataOf(object);
    if (data === undefined) return false;
    realm.meter.charge(1);
    object = data.forwardsTo(realm, "IsArray");
  }
  return true;
}
