import {
  defineConstructor,
  defineGlobals,
  guest,
  link,
  method,
  species,
  tag,
} from "../../../objects/js/library/library.ts";
import { constructsCollection, sharedMembers, thisTable } from "./operations.ts";
import { Table } from "./table.ts";

// https://tc39.es/ecma262/#sec-set-objects
defineConstructor("Set", () => ({
  length: 0,
  body: constructsCollection("Set", () => new Table(false), "addValues"),
  members: { "@@species": species() },
  prototype: {
    members: {
      add: method(1, (realm, receiver, value) => {
        thisTable(realm, receiver, false, "add").set(realm, value);
        return receiver;
      }),
      ...sharedMembers(false),
      keys: link("Set.prototype.values"),
      forEach: guest(1, "setForEach"),
      union: guest(1, "setUnion"),
      intersection: guest(1, "setIntersection"),
      difference: guest(1, "setDifference"),
      symmetricDifference: guest(1, "setSymmetricDifference"),
      isSubsetOf: guest(1, "setIsSubsetOf"),
      isSupersetOf: guest(1, "setIsSupersetOf"),
      isDisjointFrom: guest(1, "setIsDisjointFrom"),
      "@@toStringTag": tag("Set"),
      "@@iterator": link("Set.prototype.values"),
    },
  },
}));

defineGlobals(() => ({ Set: link("Set") }));
