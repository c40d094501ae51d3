import { Yields } from "../../../objects/js/kinds/builtin-iterator.ts";
import {
  defineConstructor,
  defineGlobals,
  guest,
  link,
  method,
  species,
  tag,
} from "../../../objects/js/library/library.ts";
import { makeTableIterator } from "./iterator.ts";
import { constructsCollection, sharedMembers, thisTable } from "./operations.ts";
import { Table } from "./table.ts";

// https://tc39.es/ecma262/#sec-map-objects
defineConstructor("Map", () => ({
  length: 0,
  body: constructsCollection("Map", () => new Table(true), "addEntries"),
  members: { groupBy: guest(2, "mapGroupBy"), "@@species": species() },
  prototype: {
    members: {
      get: method(1, (realm, receiver, key) => thisTable(realm, receiver, true, "get").get(realm.meter, key)),
      set: method(2, (realm, receiver, key, value) => {
        thisTable(realm, receiver, true, "set").set(realm, key, value);
        return receiver;
      }),
      ...sharedMembers(true),
      keys: method(0, (realm, receiver) =>
        makeTableIterator(realm, thisTable(realm, receiver, true, "keys"), Yields.Keys),
      ),
      forEach: guest(1, "mapForEach"),
      getOrInsert: method(2, (realm, receiver, key, value) => {
        const table = thisTable(realm, receiver, true, "getOrInsert");
        const position = table.find(realm.meter, key);
        if (position >= 0) return table.values[position];
        table.add(realm, key, value);
        return value;
      }),
      getOrInsertComputed: guest(2, "mapGetOrInsertComputed"),
      "@@toStringTag": tag("Map"),
      "@@iterator": link("Map.prototype.entries"),
    },
  },
}));

defineGlobals(() => ({ Map: link("Map") }));
