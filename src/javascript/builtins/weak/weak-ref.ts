import { Bytes, type Cell, type Marks, type Tracer, type WeakHolder } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import {
  constructs,
  defineConstructor,
  defineGlobals,
  link,
  method,
  tag,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { markIfImmortal, requireWeakTarget, thisPayload } from "./targets.ts";

export class WeakRefData implements Cell, WeakHolder {
  mark = 0;

  constructor(public target: Cell | undefined) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.weak(this);
  }

  markWeakly(marks: Marks): void {
    markIfImmortal(marks, this.target);
  }

  sweep(marks: Marks): void {
    if (!marks.isLive(this.target)) this.target = undefined;
  }
}
registerCell(
  "WeakRef",
  WeakRefData,
  () => new WeakRefData(undefined),
  () => ({
    target: field.value,
  }),
);

// https://tc39.es/ecma262/#sec-weak-ref-objects
defineConstructor("WeakRef", () => ({
  length: 1,
  body: constructs((realm, newTarget, value) => {
    const target = requireWeakTarget(realm, value, "as the target of a WeakRef");
    const prototype = prototypeFromConstructor(realm, newTarget, "WeakRef.prototype");
    realm.runtime.keepAlive(target);
    realm.meter.allocateWeakly(Bytes.Word);
    return makeObject(realm, prototype, new WeakRefData(target));
  }),
  prototype: {
    members: {
      deref: method(0, (realm, receiver) => {
        const { target } = thisPayload(realm, receiver, WeakRefData, "WeakRef.prototype.deref");
        if (target !== undefined) realm.runtime.keepAlive(target);
        return target;
      }),
      "@@toStringTag": tag("WeakRef"),
    },
  },
}));

defineGlobals(() => ({ WeakRef: link("WeakRef") }));
