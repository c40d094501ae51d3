import type { Value } from "../../../heap/cell.ts";
import { defineData, getOwnProperty, prototypeFromConstructor, set } from "../../../objects/js/access.ts";
import { makeObject } from "../../../objects/js/create.ts";
import { describe, describeKey } from "../../../objects/js/describe.ts";
import { keyOfLabel } from "../../../objects/js/intrinsics.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  defineGlobals,
  defineObject,
  guest,
  link,
  type Member,
  method,
} from "../../../objects/js/library.ts";
import { messages } from "../../../objects/js/messages/control.ts";
import { messages as coreMessages } from "../../../objects/js/messages/core.ts";
import { isObject } from "../../../objects/js/object.ts";
import type { Realm } from "../../../objects/js/realm.ts";

// https://tc39.es/ecma262/#sec-SetterThatIgnoresPrototypeProperties
function overridable(label: string, read: (realm: Realm) => Value): Member {
  const key = keyOfLabel(label);
  return accessor(read, (realm, receiver, value) => {
    if (!isObject(receiver)) throw realm.typeError(coreMessages.notAnObject(describe(receiver)));
    if (receiver === realm.intrinsic("Iterator.prototype")) {
      throw realm.typeError(messages.iteratorHomeWrite(describeKey(key)));
    }
    if (getOwnProperty(realm, receiver, key) === undefined) defineData(realm, receiver, key, value);
    else set(realm, receiver, key, value);
    return undefined;
  });
}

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
      constructor: overridable("constructor", (realm) => realm.intrinsic("Iterator")),
      chunks: guest(1, "iteratorChunks"),
      drop: guest(1, "iteratorDrop"),
      every: guest(1, "iteratorEvery"),
      filter: guest(1, "iteratorFilter"),
      find: guest(1, "iteratorFind"),
      flatMap: guest(1, "iteratorFlatMap"),
      forEach: guest(1, "iteratorForEach"),
      includes: guest(1, "iteratorIncludes"),
      map: guest(1, "iteratorMap"),
      reduce: guest(1, "iteratorReduce"),
      some: guest(1, "iteratorSome"),
      take: guest(1, "iteratorTake"),
      toArray: guest(0, "iteratorToArray"),
      windows: guest(1, "iteratorWindows"),
      "@@iterator": method(0, (_realm, receiver) => receiver),
      "@@dispose": guest(0, "iteratorDispose"),
      "@@toStringTag": overridable("@@toStringTag", () => "Iterator"),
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
