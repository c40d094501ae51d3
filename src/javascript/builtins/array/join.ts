import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { concat, type GuestString, MAX_STRING, makeString } from "../../../heap/strings.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import { defineOperations } from "../../../objects/js/library/library.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { defineState, onRunEnd } from "../../../objects/js/realm/realm-state.ts";
import { isSimple } from "./plainness.ts";

/** So many elements are joined between two looks at the limits. */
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
  meter.charge(elements.length);
  if (!areHostPrimitives(elements)) return invokeGuest(realm, "arrayJoin", array, [separator]);
  if (elements.length <= CHUNK) return makeString(meter, elements.join(separator));
  let text: GuestString = "";
  for (let start = 0; start < elements.length; start += CHUNK) {
    meter.chargeTimeOnly(CHUNK);
    const piece = (start === 0 ? "" : separator) + elements.slice(start, start + CHUNK).join(separator);
    if (text.length + piece.length > MAX_STRING) throw realm.rangeError(messages.invalidStringLength());
    text = concat(meter, text, makeString(meter, piece));
  }
  return text;
}
