import { defineMessages } from "./catalogue.ts";

/** The messages of statements and expressions. */
export const messages = defineMessages({
  alreadyDeclared: (name: string) => `Identifier '${name}' has already been declared`,
  cannotDeclareGlobal: (name: string) => `Cannot declare '${name}': the global object does not allow it`,
  assignToCall: () => "Invalid left-hand side in assignment",
  deleteSuper: () => "Unsupported reference to 'super'",
  superCalledTwice: () => "Super constructor may only be called once",
  derivedResult: () => "Derived constructors may only return object or undefined",
  badHeritage: (what: string) => `Class extends value ${what} is not a constructor or null`,
  badHeritagePrototype: (what: string) => `Class extends value does not have valid prototype property ${what}`,
  notDecorator: (what: string) => `${what} is not a function, so it cannot be a decorator`,
  decoratorResult: (kind: string, wanted: string) =>
    `A decorator of the kind "${kind}" must return ${wanted} or undefined`,
  initializerNotFunction: (what: string) => `${what} is not a function, so it cannot be an initializer`,
  decorationFinished: () => "addInitializer cannot be called after its decorator has returned",
  legacyDecorator: (name: string, failure: string) =>
    `The decorator of ${name} failed: ${failure}. It may be one of TypeScript's legacy decorators ` +
    "(experimentalDecorators), which are not supported: a standard one takes (value, context)",
  privateMethodWrite: (name: string) => `Private method '${name}' is not writable`,
  privateGetterMissing: (name: string) => `'${name}' was defined without a getter`,
  privateSetterMissing: (name: string) => `'${name}' was defined without a setter`,
  destructureNullish: (what: string) => `Cannot destructure '${what}' as it is ${what}`,
  notAsyncIterable: (what: string) => `${what} is not async iterable`,
  iteratorNotObject: (method: string) => `Result of the ${method} method is not an object`,
  notDisposable: (what: string, method: string) => `${what} cannot be used with \`using\`: it has no ${method} method`,
});
