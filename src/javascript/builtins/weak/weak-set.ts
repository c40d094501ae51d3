import { defineConstructor, defineGlobals, link, method, tag } from "../../../objects/js/library/library.ts";
import { constructsCollection } from "../collections/operations.ts";
import { requireWeakTarget, thisPayload } from "./targets.ts";
import { WeakSetData } from "./weak-table.ts";

// https://tc39.es/ecma262/#sec-weakset-objects
defineConstructor("WeakSet", () => ({
  length: 0,
  body: constructsCollection("WeakSet", () => new WeakSetData(), "addValues"),
  prototype: {
    members: {
      delete: method(1, (realm, receiver, value) =>
        thisPayload(realm, receiver, WeakSetData, "WeakSet.prototype.delete").delete(value),
      ),
      has: method(1, (realm, receiver, value) =>
        thisPayload(realm, receiver, WeakSetData, "WeakSet.prototype.has").has(value),
      ),
      add: method(1, (realm, receiver, value) => {
        const table = thisPayload(realm, receiver, WeakSetData, "WeakSet.prototype.add");
        table.set(realm, requireWeakTarget(realm, value, "in weak set"), undefined);
        return receiver;
      }),
      "@@toStringTag": tag("WeakSet"),
    },
  },
}));

defineGlobals(() => ({ WeakSet: link("WeakSet") }));
