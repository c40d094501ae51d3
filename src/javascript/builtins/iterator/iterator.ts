import { messages } from "../../../objects/js/errors/messages/control.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  defineGlobals,
  defineObject,
  guest,
  link,
  method,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";

// https://tc39.es/ecma262/#sec-iterator-objects
defineConstructor("Iterator", () => ({
  length: 0,
  body: constructs((realm, newTarget) => {
    if (newTarget === realm.intrinsic("Iterator")) throw realm.typeError(messages.iteratorIsAbstract());
    return makeObject(realm, prototypeFromConstructor(realm, newTarget, "Iterator.prototype"));
  }),
  members: {
    concat: guest(0, "iteratorConcat"),
    from: guest(1, "iteratorFrom"),
    zip: guest(1, "iteratorZip"),
    zipKeyed: guest(1, "iteratorZipKeyed"),
  },
  prototype: {
    members: {
      constructor: accessor((realm) => realm.intrinsic("Iterator"), "setIteratorConstructor"),
      chunks: guest(1, "iteratorChunks"),
      drop: guest(1, "iteratorDrop"),
      every: guest(1, "iteratorEvery"),
      filter: guest(1, "iteratorFilter"),
      find: guest(1, "iteratorFind"),
      flatMap: guest(1, "iteratorFlatMap"),
      forEach: guest(1, "iteratorForEach"),
      includes: guest(1, "iteratorIncludes"),
      join: guest(1, "iteratorJoin"),
      map: guest(1, "iteratorMap"),
      reduce: guest(1, "iteratorReduce"),
      some: guest(1, "iteratorSome"),
      take: guest(1, "iteratorTake"),
      toArray: guest(0, "iteratorToArray"),
      windows: guest(1, "iteratorWindows"),
      "@@iterator": method(0, (_realm, receiver) => receiver),
      "@@dispose": guest(0, "iteratorDispose"),
      "@@toStringTag": accessor(() => "Iterator", "setIteratorTag"),
    },
  },
}));

// https://tc39.es/ecma262/#sec-asynciteratorprototype
defineObject("AsyncIteratorPrototype", () => ({
  members: {
    "@@asyncIterator": method(0, (_realm, receiver) => receiver),
    "@@asyncDispose": guest(0, "asyncIteratorDispose"),
  },
}));

defineGlobals(() => ({ Iterator: link("Iterator") }));
