/** The realms of a sandbox beyond its first. They share its meter, heap and jobs. */

import { Bytes, type Cell, type Marks, type Tracer, type WeakHolder } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { Realm } from "./realm.ts";
import { defineState } from "./realm-state.ts";

const STEPS_PER_REALM = 1000;

/** It keeps none of them alive. */
class FurtherRealms implements Cell, WeakHolder {
  mark = 0;
  realms: Realm[] = [];

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (1 + this.realms.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.weak(this);
  }

  markWeakly(): void {}

  sweep(marks: Marks): void {
    this.realms = this.realms.filter((realm) => marks.isLive(realm));
  }
}
registerCell(
  "FurtherRealms",
  FurtherRealms,
  () => new FurtherRealms(),
  () => ({ realms: field.list(field.cell(Realm)) }),
);

const furtherRealms = defineState("furtherRealms", FurtherRealms, () => new FurtherRealms());

export function addRealm({ runtime, meter }: Realm): Realm {
  meter.charge(STEPS_PER_REALM);
  const realm = Realm.create(runtime);
  meter.reserve(realm.bytes());
  runtime.realm.state(furtherRealms).realms.push(realm);
  return realm;
}

export const allRealms = (first: Realm): Realm[] => [first, ...(first.stateIfAny(furtherRealms)?.realms ?? [])];
