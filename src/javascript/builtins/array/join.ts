import { Bytes, blank, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { concat, type GuestString, MAX_STRING, makeString } from "../../../heap/strings.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import { defineOperations } from "../../../objects/js/library/library.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { defineState, onRunEnd } from "../../../objects/js/realm/realm-state.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { isSimple } from "./plainness.ts";

/** So many elements are joined at a time. */
const CHUNK = 4096;

class Joining implements Cell {
  mark = 0;
  arrays = new Set<JsObject>();

  bytes(): number {
    return Bytes.Cell;
  }

  traceChildren(tracer: Tracer): void {
    for (const array of this.arrays) tracer.value(array);
  }
}
registerCell(
  "Joining",
  Joining,
  () => new Joining(),
  () => ({
    arrays: field.set(field.cell(JsObject)),
  }),
);
const joining = defineState("joining", Joining, () => new Joining());

/** As in V8, an array that is met again while it is being joined gives the empty string. */
export const joinOperations = defineOperations({
  enterJoin(realm, array: JsObject) {
    const { arrays } = realm.runtime.realm.state(joining);
    return arrays.size < arrays.add(array).size;
  },
  leaveJoin: (realm, array: JsObject) => void realm.runtime.realm.state(joining).arrays.delete(array),
});

// A limit ends a join without running its `finally`.
onRunEnd(joining, (_realm, { arrays }) => arrays.clear());

/** Whether the host turns each element into the text that the guest would. */
export function areHostPrimitives(elements: Value[]): boolean {
  for (let i = 0; i < elements.length; i++) {
    const element = elements.at(i);
    if (typeof element === "object" && element !== null) return false;
  }
  return true;
}

export function join(realm: Realm, array: Value, separator: Value = ","): Value {
  const { meter } = realm;
  if (!isSimple(realm, array) || typeof separator !== "string")
    return invokeGuest(realm, "arrayJoin", array, [separator]);
  const { elements } = array;
  meter.chargeTimeOnly(elements.length / 8);
  if (!areHostPrimitives(elements)) return invokeGuest(realm, "arrayJoin", array, [separator]);
  if (elements.length > CHUNK) return new LongJoin(array, separator).resume(realm);
  meter.charge(elements.length);
  return makeString(meter, elements.join(separator));
}

/** Of primitives. */
class LongJoin implements Task {
  mark = 0;
  private next = 0;
  private text: GuestString = "";

  constructor(
    private array: JsObject,
    private separator: string,
  ) {}

  resume(realm: Realm): Value {
    const { meter } = realm;
    const { array, separator } = this;
    do {
      const chunk = array.elements.slice(this.next, this.next + CHUNK);
      // During a pause, a call from the host may have changed the array.
      if (!isSimple(realm, array) || !areHostPrimitives(chunk))
        return invokeGuest(realm, "arrayJoin", array, [separator]);
      if (chunk.length === 0) return this.text;
      meter.charge(chunk.length);
      const piece = (this.next === 0 ? "" : separator) + chunk.join(separator);
      if (this.text.length + piece.length > MAX_STRING) throw realm.rangeError(messages.invalidStringLength());
      this.text = concat(meter, this.text, makeString(meter, piece));
      this.next += CHUNK;
    } while (!meter.shouldYield());
    return realm.runtime.suspend(realm, this);
  }

  bytes(): number {
    return Bytes.Cell + 4 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.array, this.separator, this.text]);
  }
}
registerCell(
  "LongJoin",
  LongJoin,
  () => new LongJoin(blank, ""),
  () => ({ array: field.cell(JsObject), separator: field.text, next: field.number, text: field.value }),
);
