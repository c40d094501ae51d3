import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { makeError } from "../../../objects/js/errors/errors.ts";
import { messages } from "../../../objects/js/errors/messages/control.ts";
import { makeNativeClosure } from "../../../objects/js/kinds/function.ts";
import {
  accessor,
  defineClosure,
  defineConstructor,
  defineGlobals,
  defineOperations,
  guest,
  leaf,
  link,
  tag,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { addOwn } from "../../../objects/js/model/storage.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { type Awaited, JOIN_BYTES, Join } from "../../../runtime/awaiters.ts";
import {
  addReaction,
  awaitValue,
  isPlainPromise,
  isPromise,
  newPromise,
  PromiseData,
  rejectPromise,
  resolvePromise,
  toPromise,
} from "../../../runtime/promise.ts";

const RESOLVERS_BYTES = Bytes.Cell + Bytes.Word;

/** What a pair of resolving functions shares: the promise, until one of them is called. */
class Resolvers implements Cell, Awaited {
  mark = 0;

  constructor(private promise: JsObject | undefined) {}

  settleOnce(realm: Realm, settle: typeof resolvePromise, value: Value): undefined {
    const { journal } = realm.runtime;
    // An object may have a getter of `then`.
    if (value instanceof JsObject) journal.allowReplay();
    const promise = journal.note(this.promise);
    this.promise = undefined;
    if (promise !== undefined) settle(realm, promise, value);
  }

  awaiter(): Cell | undefined {
    return this.promise;
  }

  bytes(): number {
    return RESOLVERS_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.promise);
  }
}
registerCell(
  "PromiseResolvers",
  Resolvers,
  () => new Resolvers(undefined),
  () => ({
    promise: field.optional(field.cell(JsObject)),
  }),
);

// https://tc39.es/ecma262/#sec-createresolvingfunctions
const resolveFunction = defineClosure("Promise resolve", (realm, _receiver, args, callee) =>
  (callee.s0 as Resolvers).settleOnce(realm, resolvePromise, args[0]),
);
const rejectFunction = defineClosure("Promise reject", (realm, _receiver, args, callee) =>
  (callee.s0 as Resolvers).settleOnce(realm, rejectPromise, args[0]),
);

export const promiseOperations = defineOperations({
  newPromise: leaf(newPromise),
  newPromiseOf: leaf((realm, prototype: JsObject) => makeObject(realm, prototype, new PromiseData())),
  isPromise: leaf((_realm, value: Value) => isPromise(value)),
  isPlainPromise: leaf(isPlainPromise),
  toPromise,
  resolvePromise,
  rejectPromise: leaf(rejectPromise),
  addReaction: leaf(addReaction),
  newJoin: leaf((realm, promise: JsObject, combinator: number, index: number) => {
    realm.meter.allocate(JOIN_BYTES);
    return new Join(promise, combinator, index);
  }),
  awaitValue,
  newResolvers: leaf((realm, promise: JsObject) => {
    realm.meter.allocate(RESOLVERS_BYTES);
    return new Resolvers(promise);
  }),
  resolveFunctionOf: leaf((realm, resolvers: Resolvers) => makeNativeClosure(realm, resolveFunction, resolvers, 1)),
  rejectFunctionOf: leaf((realm, resolvers: Resolvers) => makeNativeClosure(realm, rejectFunction, resolvers, 1)),
  allRejectedError(realm, errors: JsObject) {
    const error = makeError(realm, "AggregateError", messages.promisesAllRejected());
    addOwn(realm, error, "errors", errors, Attribute.Hidden);
    return error;
  },
});

// https://tc39.es/ecma262/#sec-promise-objects
defineConstructor("Promise", () => ({
  length: 1,
  body: "constructPromise",
  members: {
    all: guest(1, "promiseAll"),
    allSettled: guest(1, "promiseAllSettled"),
    allKeyed: guest(1, "promiseAllKeyed"),
    allSettledKeyed: guest(1, "promiseAllSettledKeyed"),
    any: guest(1, "promiseAny"),
    race: guest(1, "promiseRace"),
    reject: guest(1, "promiseReject"),
    resolve: guest(1, "promiseResolve"),
    try: guest(1, "promiseTry"),
    withResolvers: guest(0, "promiseWithResolvers"),
    "@@species": accessor((_realm, receiver) => receiver),
  },
  prototype: {
    members: {
      // biome-ignore lint/suspicious/noThenProperty: this table describes the real one
      then: guest(2, "promiseThen"),
      catch: guest(1, "promiseCatch"),
      finally: guest(1, "promiseFinally"),
      "@@toStringTag": tag("Promise"),
    },
  },
}));

defineGlobals(() => ({ Promise: link("Promise") }));
