import { defineMessages } from "./catalogue.ts";

/** The messages of buffers, their views, Atomics and structuredClone. */
export const binaryMessages = defineMessages({
  bufferTooLarge: (bytes: number) => `Array buffer allocation failed: ${bytes} bytes are too many`,
  beyondMaxByteLength: (length: number, most: number) => `The length ${length} is beyond the maxByteLength of ${most}`,
  sharedBufferShrinks: (length: number, now: number) => `A SharedArrayBuffer cannot shrink from ${now} to ${length}`,
  bufferNotResizable: (method: string) => `${method} needs a buffer that was made with a maxByteLength`,
  immutableBuffer: (method: string) => `Cannot perform ${method} on an immutable ArrayBuffer`,
  bufferShrank: (method: string) => `The ArrayBuffer shrank during ${method}`,
  detachedBuffer: (method: string) => `Cannot perform ${method} on a detached ArrayBuffer`,
  viewOutOfBounds: (method: string) => `Cannot perform ${method} on a view that is out of its buffer's bounds`,
  speciesGaveSame: (method: string) => `The constructor used by ${method} gave back the same buffer`,
  constructedTooShort: (method: string, length: number) =>
    `The constructor used by ${method} gave less than the length of ${length}`,
  notABuffer: (what: string) => `${what} is not an ArrayBuffer or SharedArrayBuffer`,
  notATypedArray: (what: string) => `${what} is not a typed array`,
  abstractTypedArray: () => "Abstract class TypedArray not directly constructable",
  misalignedView: (part: string, kind: string, size: number) =>
    `The ${part} of ${kind} should be a multiple of ${size}`,
  viewBeyondBuffer: (kind: string, end: number, length: number) =>
    `A ${kind} that reaches to byte ${end} does not fit in a buffer of ${length}`,
  outsideDataView: (offset: number) => `Offset ${offset} is outside the bounds of the DataView`,
  outsideTypedArray: (index: number) => `Invalid typed array index: ${index}`,
  sourceTooLong: (offset: number) => `The source does not fit in the typed array at offset ${offset}`,
  reduceOfEmptyTypedArray: () => "Reduce of empty typed array with no initial value",
  notForAtomics: (what: string) => `${what} is not an integer typed array`,
  notForWaiting: (what: string) => `${what} is not an Int32Array or BigInt64Array`,
  waitNeedsSharing: () => "Waiting needs a typed array on a SharedArrayBuffer",
  cannotWait: () => "Atomics.wait cannot be called in a sandbox, which has one thread: use Atomics.waitAsync",
  invalidPause: (what: string) => `Atomics.pause needs an integer or undefined, not ${what}`,
  encodedNotString: (what: string) => `${what} is not a string`,
  invalidEncodingOption: (name: string, what: string, choices: string) =>
    `The option ${name} must be one of ${choices}, not ${what}`,
  invalidEncoding: (encoding: string, position: number) => `The text is not valid ${encoding} at position ${position}`,
  nothingToClone: () => "structuredClone needs a value",
  cannotClone: (what: string) => `${what} could not be cloned`,
  cannotTransfer: (what: string) =>
    `${what} could not be transferred: only an attached ArrayBuffer, an open port or an unlocked stream can, and only once`,
});
