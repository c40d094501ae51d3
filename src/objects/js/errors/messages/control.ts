import { defineMessages } from "./catalogue.ts";

/** The messages of promises, iterators, generators, disposal and timers. */
export const messages = defineMessages({
  promiseCycle: () => "Chaining cycle detected for promise #<Promise>",
  promiseExecutor: (what: string) => `Promise resolver ${what} is not a function`,
  promiseExecutorTwice: () => "Promise executor has already been invoked with non-undefined arguments",
  promiseSettlers: () => "Promise resolve or reject function is not callable",
  promisesAllRejected: () => "All promises were rejected",
  iteratorIsAbstract: () => "Abstract class Iterator not directly constructable",
  iteratorStepResult: (what: string) => `Iterator result ${what} is not an object`,
  iteratorHasNoThrow: () => "The iterator does not provide a 'throw' method",
  iteratorHelperRunning: () => "Iterator helper is already running",
  iteratorCount: (method: string, what: string) =>
    `The count of ${method} must be from 0 to 2**53 - 1, or Infinity, not ${what}`,
  iteratorWholeNumber: (method: string, what: string) => `${method} needs a whole number, not ${what}`,
  iteratorSize: (method: string, what: string) => `The size of ${method} must be from 1 to 2**32 - 1, not ${what}`,
  iteratorOption: (name: string, choices: string, what: string) => `'${name}' must be ${choices}, not ${what}`,
  iteratorEmptyReduce: () => "Reduce of a done iterator with no initial value",
  iteratorLengths: () => "The iterators of a strict zip do not have the same length",
  stackDisposed: (method: string) => `Cannot call ${method} on a stack that is already disposed`,
});
