import { Bytes, blank, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { requireEnd } from "../../../heap/chain.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { Frame, FrameState } from "../../../machine/frame.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { makeError } from "../../../objects/js/errors/errors.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { makeNativeClosure } from "../../../objects/js/kinds/function.ts";
import {
  defineClosure,
  defineObject,
  defineOperations,
  guest,
  leaf,
  link,
  tag,
} from "../../../objects/js/library/library.ts";
import { makeIteratorResult, makeObject } from "../../../objects/js/model/create.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { defineAssumption, holds } from "../../../objects/js/realm/pristine.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Awaited } from "../../../runtime/awaiters.ts";
import {
  addReaction,
  fulfillPromise,
  rejectPromise,
  resolvePromise,
  thrownValue,
  toPromise,
} from "../../../runtime/promise.ts";
import { Resumption } from "../../compiler/emit/intrinsics.ts";

/** Stored in snapshots. */
const enum Phase {
  Unstarted,
  AtYield,
  /** The first request is being worked on. */
  Busy,
  Completed,
}

const REQUEST_BYTES = Bytes.Cell + 4 * Bytes.Word;
const METHOD_NAMES = ["next", "throw", "return"];

class Request implements Cell {
  mark = 0;
  next: Request | undefined = undefined;

  constructor(
    public promise: JsObject,
    public mode: Resumption,
    public value: Value,
  ) {}

  bytes(): number {
    return REQUEST_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.promise);
    tracer.value(this.value);
    tracer.value(this.next);
  }
}
registerCell(
  "AsyncGeneratorRequest",
  Request,
  () => new Request(blank, Resumption.Next, undefined),
  () => ({
    promise: field.cell(JsObject),
    mode: field.number,
    value: field.value,
    next: field.optional(field.cell(Request)),
  }),
);

export class AsyncGeneratorData implements Cell, Awaited {
  mark = 0;
  phase = Phase.Unstarted;
  first: Request | undefined = undefined;
  last: Request | undefined = undefined;

  /** The frame is dropped when the body has ended. */
  constructor(public frame: Frame | undefined) {}

  get isAtYield(): boolean {
    return this.phase === Phase.AtYield;
  }

  awaiter(): Cell | undefined {
    return this.first?.promise;
  }

  bytes(): number {
    return Bytes.Cell + 4 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.frame);
    tracer.value(this.first);
    tracer.value(this.last);
  }

  restored(): void {
    requireEnd(this.first);
  }
}
registerCell(
  "AsyncGenerator",
  AsyncGeneratorData,
  () => new AsyncGeneratorData(undefined),
  () => ({
    frame: field.optional(field.cell(Frame)),
    phase: field.number,
    first: field.optional(field.cell(Request)),
    last: field.optional(field.cell(Request)),
  }),
);

const dataOf = (generator: JsObject): AsyncGeneratorData => generator.payload as AsyncGeneratorData;

const resultsAreNotThenable = defineAssumption(["Object.prototype", "then"]);

// https://tc39.es/ecma262/#sec-asyncgeneratorcompletestep
function answer(realm: Realm, data: AsyncGeneratorData, value: Value, threw: boolean, done: boolean): void {
  const { promise, next } = data.first as Request;
  data.first = next;
  if (next === undefined) data.last = undefined;
  if (threw) rejectPromise(realm, promise, value);
  else if (holds(realm, resultsAreNotThenable)) fulfillPromise(realm, promise, makeIteratorResult(realm, value, done));
  else {
    // The queue has changed, so this cannot be replayed.
    realm.runtime.journal.forgo();
    resolvePromise(realm, promise, makeIteratorResult(realm, value, done));
  }
}

// https://tc39.es/ecma262/#sec-asyncgeneratordrainqueue
function drain(realm: Realm, data: AsyncGeneratorData): void {
  data.frame = undefined;
  data.phase = Phase.Busy;
  while (data.first !== undefined) {
    const { mode, value } = data.first;
    realm.meter.charge(4);
    if (mode === Resumption.Next) answer(realm, data, undefined, false, true);
    else if (mode === Resumption.Throw) answer(realm, data, value, true, true);
    else if (awaitReturn(realm, data, value)) return;
  }
  data.phase = Phase.Completed;
}

function finish(realm: Realm, data: AsyncGeneratorData, value: Value, threw: boolean): undefined {
  answer(realm, data, value, threw, true);
  drain(realm, data);
}

const returnFulfilled = defineClosure("AsyncGenerator return fulfilled", (realm, _receiver, args, callee) =>
  finish(realm, callee.s0 as AsyncGeneratorData, args[0], false),
);
const returnRejected = defineClosure("AsyncGenerator return rejected", (realm, _receiver, args, callee) =>
  finish(realm, callee.s0 as AsyncGeneratorData, args[0], true),
);

/** https://tc39.es/ecma262/#sec-asyncgeneratorawaitreturn. False if the request has been answered already. */
function awaitReturn(realm: Realm, data: AsyncGeneratorData, value: Value): boolean {
  realm.runtime.journal.forgo();
  try {
    const onFulfilled = makeNativeClosure(realm, returnFulfilled, data);
    addReaction(realm, toPromise(realm, value), onFulfilled, makeNativeClosure(realm, returnRejected, data));
    return true;
  } catch (error) {
    answer(realm, data, thrownValue(error), true, true);
    return false;
  }
}

/** Queues a request, and gives the frame if the caller should now resume it. */
function addAsyncRequest(realm: Realm, generator: Value, promise: JsObject, mode: Resumption, value: Value): Value {
  const data = generator instanceof JsObject ? generator.payload : undefined;
  if (!(data instanceof AsyncGeneratorData)) {
    const message = messages.wrongReceiver(`AsyncGenerator.prototype.${METHOD_NAMES[mode]}`, describe(generator));
    rejectPromise(realm, promise, makeError(realm, "TypeError", message));
    return undefined;
  }
  realm.meter.allocate(REQUEST_BYTES);
  const request = new Request(promise, mode, value);
  if (data.last === undefined) data.first = request;
  else data.last.next = request;
  data.last = request;
  if (data.phase === Phase.AtYield || (data.phase === Phase.Unstarted && mode === Resumption.Next)) {
    data.phase = Phase.Busy;
    return data.frame;
  }
  // A limit ends a frame without letting it finish its requests.
  if (data.phase !== Phase.Busy || data.frame?.state === FrameState.Done) drain(realm, data);
  return undefined;
}

export const asyncGeneratorOperations = defineOperations({
  newAsyncGenerator(realm, frame: Frame, callee: JsObject) {
    const prototype = prototypeFromConstructor(realm, callee, "AsyncGeneratorPrototype");
    return makeObject(realm, prototype, new AsyncGeneratorData(frame));
  },
  addAsyncRequest,
  asyncYield(realm, generator: JsObject, value: Value) {
    const data = dataOf(generator);
    answer(realm, data, value, false, false);
    if (data.first === undefined) data.phase = Phase.AtYield;
    return data.first?.mode;
  },
  asyncRequestValue: leaf((_realm, generator: JsObject) => dataOf(generator).first?.value),
  finishAsyncGenerator: (realm, generator: JsObject, value: Value, threw: boolean) =>
    finish(realm, dataOf(generator), value, threw),
});

// https://tc39.es/ecma262/#sec-asyncgenerator-objects
defineObject("AsyncGeneratorPrototype", () => ({
  parent: "AsyncIteratorPrototype",
  members: {
    constructor: link("AsyncGeneratorFunction.prototype", Attribute.Configurable),
    next: guest(1, "asyncGeneratorNext"),
    return: guest(1, "asyncGeneratorReturn"),
    throw: guest(1, "asyncGeneratorThrow"),
    "@@toStringTag": tag("AsyncGenerator"),
  },
}));
