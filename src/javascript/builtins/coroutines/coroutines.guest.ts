/** What resumes the frames of generators and async generators. */

import { type Any, inGuest, unset } from "../../../objects/js/library/guest.ts";
import { promiseOperations } from "../promise/promise.ts";
import { asyncGeneratorOperations } from "./async-generator.ts";
import { generatorOperations } from "./generator.ts";

declare function resume(frame: Any, mode: number, value: Any): Any;
declare function frameState(frame: Any): number;
const { newPromise } = inGuest(promiseOperations);
const { generatorFrame, takeDelegated } = inGuest(generatorOperations);
const { addAsyncRequest } = inGuest(asyncGeneratorOperations);

const enum Mode {
  Next,
  Throw,
  Return,
}

const enum FrameIs {
  Done = 2,
}

// https://tc39.es/ecma262/#sec-generator.prototype.next
export function generatorNext(this: Any, value: Any): Any {
  return resumeGenerator(this, generatorFrame(this, "next"), Mode.Next, value);
}

// https://tc39.es/ecma262/#sec-generator.prototype.return
export function generatorReturn(this: Any, value: Any): Any {
  return resumeGenerator(this, generatorFrame(this, "return"), Mode.Return, value);
}

// https://tc39.es/ecma262/#sec-generator.prototype.throw
export function generatorThrow(this: Any, error: Any): Any {
  return resumeGenerator(this, generatorFrame(this, "throw"), Mode.Throw, error);
}

export function resumeGenerator(generator: Any, frame: Any, mode: Mode, value: Any): Any {
  if (frameState(frame) === FrameIs.Done) {
    if (mode === Mode.Throw) throw value;
    return { value: mode === Mode.Return ? value : undefined, done: true };
  }
  const result = resume(frame, mode, value);
  return takeDelegated(generator) ? result : { value: result, done: frameState(frame) === FrameIs.Done };
}

/** Like `next`, for a loop: gives the bare value, or UNSET at the end. */
export function stepGenerator(generator: Any): Any {
  const frame = generatorFrame(generator, "next");
  if (frameState(frame) === FrameIs.Done) return unset();
  const result = resume(frame, Mode.Next, undefined);
  if (takeDelegated(generator)) return result.done ? unset() : result.value;
  return frameState(frame) === FrameIs.Done ? unset() : result;
}

// https://tc39.es/ecma262/#sec-asyncgenerator-prototype-next
export function asyncGeneratorNext(this: Any, value: Any): Any {
  return askAsyncGenerator(this, Mode.Next, value);
}

// https://tc39.es/ecma262/#sec-asyncgenerator-prototype-return
export function asyncGeneratorReturn(this: Any, value: Any): Any {
  return askAsyncGenerator(this, Mode.Return, value);
}

// https://tc39.es/ecma262/#sec-asyncgenerator-prototype-throw
export function asyncGeneratorThrow(this: Any, error: Any): Any {
  return askAsyncGenerator(this, Mode.Throw, error);
}

export function askAsyncGenerator(generator: Any, mode: Mode, value: Any): Any {
  const promise = newPromise();
  const frame = addAsyncRequest(generator, promise, mode, value);
  if (frame !== undefined) resume(frame, mode, value);
  return promise;
}
