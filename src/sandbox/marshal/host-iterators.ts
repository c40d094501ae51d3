/**
 * The host's async iterables, as scripts go through them. Nothing is read ahead: each `next` of the script is one of the
 * host's iterator. An iterator belongs to the run that opened it, which closes it at its end if the script has not.
 */

import type { Value } from "../../heap/cell.ts";
import { symbols } from "../../heap/symbols.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineClosure, defineObject, type Member, method, tag } from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { addOwn, closeObject } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Engine } from "../engine.ts";
import { engineOf } from "../state/context.ts";
import type { Language } from "../types/options.ts";
import { describeHostValue } from "../types/validation.ts";
import { Handle } from "./handle.ts";
import { awaitResult, STEPS_PER_CALL } from "./host-calls.ts";
import type { RunResources } from "./run-resources.ts";

/** The state of an iterable that a run is to close. */
export interface HostIteration {
  /** Undefined until the first item is asked for. */
  iterator: AsyncIterator<unknown> | undefined;
  owner: RunResources;
}

interface NodeStream {
  destroy(): void;
}

const ignore = (): void => {};

const hasMethod = (value: unknown, name: string): boolean =>
  typeof (value as Record<string, unknown>)[name] === "function";

const isNodeStream = (value: unknown): value is NodeStream => hasMethod(value, "pipe") && hasMethod(value, "destroy");

/** Unlike a collection, a generator or a stream is open already, and can be gone through only once. */
const isOneShot = (iterable: unknown): boolean => hasMethod(iterable, "next") || isNodeStream(iterable);

const isIterator = ({ ending, isOneLoop, host }: Handle): boolean => ending !== "" || isOneLoop || isOneShot(host);

function adopt(handle: Handle, owner: RunResources): HostIteration {
  handle.iteration?.owner.iterables.delete(handle);
  handle.iteration = { iterator: handle.iteration?.iterator, owner };
  owner.iterables.add(handle);
  return handle.iteration;
}

function disown(handle: Handle): void {
  handle.iteration?.owner.iterables.delete(handle);
  handle.iteration = undefined;
}

/** A generator or a stream that a host function gives is closed with the run, even if the script has not read from it. */
export function noteArrival({ border }: Engine, handle: Handle): void {
  if (handle.ending === "" && handle.iteration === undefined && isOneShot(handle.host))
    adopt(handle, border.resources());
}

/** One that goes back to the host unread is the host's to close again. */
export function noteDeparture(handle: Handle): void {
  if (handle.iteration?.iterator === undefined) disown(handle);
}

function end(handle: Handle, ending: "done" | "cut"): void {
  disown(handle);
  handle.ending ||= ending;
}

/** Gives what the iterator's `return` gives. */
function close(handle: Handle, ending: "done" | "cut", value: unknown): unknown {
  const { host, iteration } = handle;
  if (handle.ending !== "") return undefined;
  end(handle, ending);
  const iterator = iteration?.iterator ?? (hasMethod(host, "next") ? (host as AsyncIterator<unknown>) : undefined);
  // Its iterator would close it only after a read that is under way, and not at all before the first.
  if (isNodeStream(host)) host.destroy();
  return iterator?.return?.(value);
}

/** At the end of a run, when nobody is left to hear of a failure. */
export function cutShort(handle: Handle): void {
  (async () => close(handle, "cut", undefined))().catch(ignore);
}

async function pull(handle: Handle, owner: RunResources, sent: unknown[]): Promise<IteratorResult<unknown>> {
  const name = handle.label || "The iterable";
  if (handle.ending === "done") return { value: undefined, done: true };
  if (handle.ending === "cut") throw new Error(`${name} was closed at the end of the run that had it`);
  try {
    let iterator = handle.iteration?.iterator;
    if (iterator === undefined) {
      iterator = (handle.host as AsyncIterable<unknown>)[Symbol.asyncIterator]();
      adopt(handle, owner).iterator = iterator;
    }
    const result = await iterator.next(...(sent as []));
    if (Object(result) !== result)
      throw new TypeError(`${name} gave ${describeHostValue(result)} for an iterator result`);
    const { value, done } = result;
    if (done) end(handle, "done");
    return { value, done: Boolean(done) } as IteratorResult<unknown>;
  } catch (error) {
    end(handle, "done");
    throw error;
  }
}

function waitFor(engine: Engine, handle: Handle, language: Language, ask: () => Promise<unknown>): Value {
  engine.meter.charge(STEPS_PER_CALL);
  return awaitResult(
    engine,
    handle.name,
    language,
    engine.scheduler.callOut(ask, undefined, [], language) as Promise<unknown>,
  );
}

/** For apfl: a list of the next item, which is empty at the end. */
export function nextAsList(engine: Engine, handle: Handle): Value {
  engine.scheduler.requireBlocking(handle.label, "apfl");
  const owner = engine.border.resources();
  return waitFor(engine, handle, "apfl", () =>
    pull(handle, owner, []).then(({ done, value }) => (done ? [] : [value])),
  );
}

/** For apfl. As in `for await`, the error of the loop wins over one from closing. */
export function closeAfterError(engine: Engine, handle: Handle): Value {
  if (handle.iteration?.iterator === undefined) return null;
  engine.scheduler.requireBlocking(handle.label, "apfl");
  return waitFor(engine, handle, "apfl", () => (async () => close(handle, "done", undefined))().then(ignore, ignore));
}

/** The handle for one loop over an iterable. */
export function iteratorOf(engine: Engine, handle: Handle): Handle {
  if (isIterator(handle)) return handle;
  const iterator = engine.border.newHandle("host", "iterable", handle.host);
  iterator.name = handle.label;
  iterator.isOneLoop = true;
  return iterator;
}

export function makeIterableWrapper(realm: Realm, handle: Handle): JsObject {
  const wrapper = makeObject(realm, realm.intrinsic("HostAsyncIterable.prototype"), handle);
  closeObject(realm.meter, wrapper);
  return wrapper;
}

function openInGuest(realm: Realm, handle: Handle): Value {
  const iterator = iteratorOf(engineOf(realm), handle);
  iterator.javascript ??= makeIterableWrapper(realm, iterator);
  return iterator.javascript;
}

const openHostIterable = defineClosure("openHostIterable", (realm, _receiver, _args, callee) =>
  openInGuest(realm, callee.s0 as Handle),
);

/** For the copy of a plain object that is an async iterable as well. */
export function addAsyncIterator(realm: Realm, copy: JsObject, handle: Handle): void {
  addOwn(realm, copy, symbols.asyncIterator, makeNativeClosure(realm, openHostIterable, handle), Attribute.Hidden);
}

const OPEN = "[Symbol.asyncIterator]";

const iterableMethod = (name: string, body: (engine: Engine, handle: Handle, value: Value) => Value): Member =>
  method(0, (realm, receiver, value) => {
    const handle = isObject(receiver) ? receiver.payload : undefined;
    if (!(handle instanceof Handle && handle.kind === "iterable" && (name === OPEN || isIterator(handle)))) {
      throw realm.typeError(messages.wrongReceiver(`AsyncIterable.prototype.${name}`, describe(receiver)));
    }
    realm.runtime.journal.forgo();
    return body(engineOf(realm), handle, value);
  });

defineObject("HostAsyncIterable.prototype", () => ({
  parent: "AsyncIteratorPrototype",
  members: {
    next: iterableMethod("next", (engine, handle, value) => {
      const sent = value === undefined ? [] : [engine.border.toHost(value, "javascript")];
      const owner = engine.border.resources();
      return waitFor(engine, handle, "javascript", () => pull(handle, owner, sent));
    }),
    return: iterableMethod("return", (engine, handle, value) => {
      const sent = engine.border.toHost(value, "javascript");
      return waitFor(engine, handle, "javascript", async () => {
        await close(handle, "done", sent);
        return { value: sent, done: true };
      });
    }),
    "@@asyncIterator": iterableMethod(OPEN, ({ realm }, handle) => openInGuest(realm, handle)),
    "@@toStringTag": tag("AsyncIterable"),
  },
}));
