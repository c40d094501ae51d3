import { defineMessages } from "./catalogue.ts";

/** The messages of Object, Function, Reflect, Symbol and Error. */
export const objectMessages = defineMessages({
  calledOnNonObject: (method: string, what: string) => `${method} called on non-object ${what}`,
  descriptorNotObject: (what: string) => `Property description must be an object: ${what}`,
  accessorNotCallable: (half: string, what: string) => `${half} must be a function: ${what}`,
  mixedDescriptor: () => "Invalid property descriptor. Cannot both specify accessors and a value or writable attribute",
  invalidPrototype: (what: string) => `Object prototype may only be an Object or null: ${what}`,
  prototypeRefused: (what: string) => `Cannot set the prototype of ${what}: it is fixed, or the chain would be cyclic`,
  cannotPreventExtensions: (what: string) => `Cannot prevent extensions of ${what}`,
  notAnEntry: (what: string) => `Iterator value ${what} is not an entry object`,
  notArrayLike: (what: string) => `Cannot make a list of ${what}, which is not an object`,
  listTooLong: (length: number) => `Cannot make a list of ${length} values`,
  restrictedProperty: () =>
    "'caller', 'callee', and 'arguments' properties may not be accessed on strict mode functions or the arguments objects for calls to them",
  notASymbol: (what: string) => `${what} is not a symbol`,
  stackNotText: (what: string) => `An error's stack must be a string, not ${what}`,
});
