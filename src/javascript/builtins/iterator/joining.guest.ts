/** The functions of Iterator that make one iterator of several. */

import {
  type Any,
  append,
  call,
  defineData,
  inGuest,
  isObject,
  isUnset,
  symbol,
  unset,
} from "../../../objects/js/library/guest.ts";
import { getMethod } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { abandonIteration, leaveIteration, openIterator } from "../../operations/iteration.guest.ts";
import { closedWith, newIteratorHelper, openFlattenable, pullValue, skipValue } from "./helper.guest.ts";
import { helperOperations } from "./helper.ts";

const { typeError, describe, objectCreate } = inGuest(abstractOperations);
const { zippedKeys, isZippedKey } = inGuest(helperOperations);

interface Zipped {
  /** Undefined once it has ended or thrown. */
  iterator: Any;
  readonly next: Any;
  readonly key: Any;
  padding: Any;
}

// https://tc39.es/ecma262/#sec-iterator.concat
export function iteratorConcat(...iterables: Any[]): Any {
  const methods: Any[] = [];
  for (let i = 0; i < iterables.length; i++) {
    if (!isObject(iterables[i])) throw typeError("notAnObject", describe(iterables[i]));
    append(methods, getMethod(iterables[i], symbol("iterator")));
    if (methods[i] === undefined) throw typeError("notIterable", describe(iterables[i]));
  }
  let index = 0;
  let iterator: Any;
  let next: Any;
  const step = () => {
    for (; index < methods.length; index++) {
      if (iterator === undefined) {
        iterator = call(methods[index], iterables[index]);
        if (!isObject(iterator)) throw typeError("notAnObject", describe(iterator));
        next = iterator.next;
      }
      const value = pullValue(iterator, next);
      if (!isUnset(value)) return value;
      iterator = undefined;
    }
    return unset();
  };
  return newIteratorHelper(step, () => {
    if (iterator !== undefined) leaveIteration(iterator);
  });
}

export function zipOptions(iterables: Any, options: Any): { mode: string; padding: Any } {
  if (!isObject(iterables)) throw typeError("notAnObject", describe(iterables));
  if (options === undefined) return { mode: "shortest", padding: undefined };
  if (!isObject(options)) throw typeError("notAnObject", describe(options));
  const { mode = "shortest" } = options;
  if (mode !== "shortest" && mode !== "longest" && mode !== "strict") {
    throw typeError("iteratorOption", "mode", '"shortest", "longest" or "strict"', describe(mode));
  }
  const padding = mode === "longest" ? options.padding : undefined;
  if (padding !== undefined && !isObject(padding)) throw typeError("notAnObject", describe(padding));
  return { mode, padding };
}

export function addZipped(sources: Zipped[], iterable: Any, key: Any): void {
  const iterator = openFlattenable(iterable, false);
  append(sources, { iterator, next: iterator.next, key, padding: undefined });
}

/** https://tc39.es/ecma262/#sec-closeall */
export function closeZipped(sources: Zipped[]): void {
  for (let i = sources.length - 1; i >= 0; i--) {
    const { iterator } = sources[i];
    sources[i].iterator = undefined;
    try {
      if (iterator !== undefined) leaveIteration(iterator);
    } catch (error) {
      throw abandonZipped(sources, error);
    }
  }
}

/** Closes those that are open, and gives the error for the caller to throw. */
export function abandonZipped(sources: Zipped[], error: Any): Any {
  for (let i = sources.length - 1; i >= 0; i--) {
    if (sources[i].iterator !== undefined) abandonIteration(sources[i].iterator);
    sources[i].iterator = undefined;
  }
  return error;
}

// https://tc39.es/ecma262/#sec-iterator.zip
export function iteratorZip(iterables: Any, options: Any): Any {
  const { mode, padding } = zipOptions(iterables, options);
  const sources: Zipped[] = [];
  const input = openIterator(iterables);
  const next = input.next;
  try {
    for (let iterable = pullValue(input, next); !isUnset(iterable); iterable = pullValue(input, next)) {
      try {
        addZipped(sources, iterable, sources.length);
      } catch (error) {
        throw closedWith(input, abandonZipped(sources, error));
      }
    }
    if (padding !== undefined) readZipPadding(sources, openIterator(padding));
  } catch (error) {
    throw abandonZipped(sources, error);
  }
  return zippingHelper(sources, mode, false);
}

export function readZipPadding(sources: Zipped[], iterator: Any): void {
  const next = iterator.next;
  for (let i = 0; i < sources.length; i++) {
    const value = pullValue(iterator, next);
    if (isUnset(value)) return;
    sources[i].padding = value;
  }
  leaveIteration(iterator);
}

// https://tc39.es/ecma262/#sec-iterator.zipkeyed
export function iteratorZipKeyed(iterables: Any, options: Any): Any {
  const { mode, padding } = zipOptions(iterables, options);
  const sources: Zipped[] = [];
  const keys = zippedKeys(iterables);
  try {
    for (let i = 0; i < keys.length; i++) {
      const iterable = isZippedKey(iterables, keys[i]) ? iterables[keys[i]] : undefined;
      if (iterable !== undefined) addZipped(sources, iterable, keys[i]);
    }
    if (padding !== undefined) for (let i = 0; i < sources.length; i++) sources[i].padding = padding[sources[i].key];
  } catch (error) {
    throw abandonZipped(sources, error);
  }
  return zippingHelper(sources, mode, true);
}

// https://tc39.es/ecma262/#sec-iteratorzip
export function zippingHelper(sources: Zipped[], mode: string, isKeyed: boolean): Any {
  const step = () => {
    try {
      return zipOnce(sources, mode, isKeyed);
    } catch (error) {
      throw abandonZipped(sources, error);
    }
  };
  return newIteratorHelper(step, () => closeZipped(sources));
}

export function zipOnce(sources: Zipped[], mode: string, isKeyed: boolean): Any {
  const row = isKeyed ? objectCreate(null) : [];
  let isEmpty = true;
  for (let i = 0; i < sources.length; i++) {
    const source = sources[i];
    const { iterator } = source;
    source.iterator = undefined;
    let value = iterator === undefined ? unset() : pullValue(iterator, source.next);
    if (!isUnset(value)) {
      source.iterator = iterator;
      isEmpty = false;
    } else if (mode === "longest") value = source.padding;
    else {
      if (mode === "shortest") closeZipped(sources);
      else if (i > 0 || !allZippedEnd(sources)) throw typeError("iteratorLengths");
      return unset();
    }
    if (isKeyed) defineData(row, source.key, value);
    else append(row, value);
  }
  return isEmpty ? unset() : row;
}

/** Whether the iterators after the first end too. */
export function allZippedEnd(sources: Zipped[]): boolean {
  for (let i = 1; i < sources.length; i++) {
    const { iterator, next } = sources[i];
    sources[i].iterator = undefined;
    if (skipValue(iterator, next)) {
      sources[i].iterator = iterator;
      return false;
    }
  }
  return true;
}
