/** https://tc39.es/ecma262/#sec-regexp-string-iterator-objects */

import { Bytes, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { GuestString } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import { defineObject, defineOperations, leaf, method, tag } from "../../../objects/js/library/library.ts";
import { defineTemplate, instantiate, makeIteratorResult } from "../../../objects/js/model/create.ts";
import { isObject, JsObject } from "../../../objects/js/model/object.ts";
import { toLength } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { execute, type MatchConsumer } from "./exec.ts";
import { advanceIndex } from "./operations.ts";
import { dataOf, isUntouched, untouchedFor, wrapRegExp } from "./regexp-data.ts";

class MatchIteration implements MatchConsumer {
  mark = 0;

  constructor(
    /** Undefined once it is done. */
    public regexp: JsObject | undefined,
    public string: GuestString,
    public global: boolean,
    public unicode: boolean,
  ) {}

  /** For a RegExp that `isUntouched`. */
  consume(realm: Realm, regexp: JsObject, match: JsObject | null): JsObject {
    if (this.global && match?.elements[0] === "") regexp.s0 = advanceIndex(realm, this.string, regexp.s0, this.unicode);
    return yieldMatch(realm, this, match);
  }

  bytes(): number {
    return Bytes.Cell + 4 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.regexp);
    tracer.value(this.string);
  }
}
registerCell(
  "MatchIteration",
  MatchIteration,
  () => new MatchIteration(undefined, "", false, false),
  () => ({
    regexp: field.optional(field.cell(JsObject)),
    string: field.value,
    global: field.boolean,
    unicode: field.boolean,
  }),
);

const matchIterator = defineTemplate("RegExpStringIteratorPrototype");

function yieldMatch(realm: Realm, iteration: MatchIteration, match: JsObject | null): JsObject {
  if (match === null || !iteration.global) iteration.regexp = undefined;
  return makeIteratorResult(realm, match ?? undefined, match === null);
}

function next(realm: Realm, receiver: Value): Value {
  const iteration = isObject(receiver) ? receiver.payload : undefined;
  if (!(iteration instanceof MatchIteration)) {
    throw realm.typeError(messages.wrongReceiver("RegExp String Iterator.prototype.next", describe(receiver)));
  }
  const { regexp, string, global, unicode } = iteration;
  if (regexp === undefined) return yieldMatch(realm, iteration, null);
  if (!isUntouched(realm, regexp, untouchedFor.exec)) {
    const args = [iteration, regexp, string, global, unicode];
    return invokeGuest(realm, "matchIteratorNext", undefined, args);
  }
  return execute(realm, regexp, string, iteration);
}

const makeMatchIterator = (realm: Realm, regexp: JsObject, string: GuestString, global: boolean, unicode: boolean) =>
  instantiate(realm, matchIterator, new MatchIteration(regexp, string, global, unicode));

/** matchAll for a RegExp that `isUntouched`. */
export function matchAllUntouched(realm: Realm, regexp: JsObject, string: GuestString): JsObject {
  const data = dataOf(regexp);
  const copy = wrapRegExp(realm, data);
  copy.s0 = toLength(realm, regexp.s0);
  return makeMatchIterator(realm, copy, string, (data.flags & Flag.Global) !== 0, (data.flags & Flag.CodePoints) !== 0);
}

export const matchIteratorOperations = defineOperations({
  makeMatchIterator: leaf(makeMatchIterator),
  yieldMatch: leaf(yieldMatch),
});

defineObject("RegExpStringIteratorPrototype", () => ({
  parent: "Iterator.prototype",
  members: { next: method(0, next), "@@toStringTag": tag("RegExp String Iterator") },
}));
