/** https://tc39.es/ecma262/#sec-bound-function-exotic-objects, and `instanceof`, which looks through them. */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { describe } from "../errors/describe.ts";
import { messages } from "../errors/messages/core.ts";
import { defineClosure, type VariadicBody, type VariadicConstruct } from "../library/library.ts";
import { isObject, JsObject } from "../model/object.ts";
import { type Forwarder, get, getPrototypeOf } from "../operations/access.ts";
import type { Realm } from "../realm/realm.ts";
import { isCallable, isConstructor } from "./executable.ts";
import { makeBareClosure } from "./function.ts";
import { invokeGuest } from "./ordinary.ts";

export class Binding implements Cell, Forwarder {
  mark = 0;

  constructor(
    public target: JsObject,
    public receiver: Value,
    public args: Value[],
  ) {}

  forwardsTo(): JsObject {
    return this.target;
  }

  /** The arguments that the target gets. */
  before(realm: Realm, args: Value[]): Value[] {
    if (this.args.length === 0) return args;
    realm.meter.reserve((this.args.length + args.length) * Bytes.Word);
    // For a few, this is several times as fast as the host's `concat`.
    const list = this.args.slice();
    for (let i = 0; i < args.length; i++) list.push(args[i]);
    return list;
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (3 + this.args.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.target);
    tracer.value(this.receiver);
    tracer.values(this.args);
  }
}
registerCell(
  "Binding",
  Binding,
  () => new Binding(blank, undefined, []),
  () => ({
    target: field.cell(JsObject),
    receiver: field.value,
    args: field.values,
  }),
);

// A chain of bound functions is followed in a loop, so its length costs no depth.
const callBound: VariadicBody = (realm, _receiver, args, callee) => {
  let binding = callee.s0 as Binding;
  let list = binding.before(realm, args);
  while (binding.target.s0 instanceof Binding) {
    realm.meter.charge(1);
    binding = binding.target.s0;
    list = binding.before(realm, list);
  }
  return realm.runtime.invoke(binding.target, binding.receiver, list);
};

const constructBound: VariadicConstruct = (realm, firstNewTarget, args, callee) => {
  let target = callee;
  let newTarget = firstNewTarget;
  let list = args;
  for (let binding = target.s0; binding instanceof Binding; binding = target.s0) {
    realm.meter.charge(1);
    list = binding.before(realm, list);
    if (newTarget === target) newTarget = binding.target;
    target = binding.target;
  }
  return realm.runtime.invokeConstruct(target, list, newTarget);
};

const boundFunction = defineClosure("boundFunction", callBound);
const boundConstructor = defineClosure("boundConstructor", callBound, constructBound);

/** It has no properties yet. */
export function makeBoundFunction(realm: Realm, target: JsObject, receiver: Value, args: Value[]): JsObject {
  const prototype = getPrototypeOf(realm, target);
  const binding = new Binding(target, receiver, args);
  realm.meter.reserve(binding.bytes());
  return makeBareClosure(realm, isConstructor(target) ? boundConstructor : boundFunction, binding, prototype);
}

/** Whether `prototype` is among the object's ancestors. It costs no steps, as caches skip the walk. */
export function inheritsFrom(realm: Realm, object: JsObject, prototype: JsObject): boolean {
  for (let next = getPrototypeOf(realm, object); next !== null; next = getPrototypeOf(realm, next)) {
    if (next === prototype) return true;
    realm.meter.chargeTimeOnly(1);
  }
  return false;
}

/** https://tc39.es/ecma262/#sec-ordinaryhasinstance. It may end in `runtime.invoke`. */
export function ordinaryHasInstance(realm: Realm, maker: Value, value: Value): Value {
  if (!isCallable(maker)) return false;
  if (maker.s0 instanceof Binding) return invokeGuest(realm, "isInstanceOfTarget", undefined, [value, maker.s0.target]);
  if (!isObject(value)) return false;
  const prototype = get(realm, maker, "prototype");
  if (!isObject(prototype)) throw realm.typeError(messages.instanceofPrototype(describe(prototype)));
  return inheritsFrom(realm, value, prototype);
}
