import { defineMessages } from "./catalogue.ts";

/** The messages of the machine and of the abstract operations. They follow V8's where scripts tend to look at them. */
const NODE_GLOBALS = /^(?:require|module|exports|__dirname|__filename|process|Buffer|global|setImmediate)$/;

export const HOW_TO_GET_NODE = `It is Node's: the host adds it with libraries: [node()] from "cordon/node", or with cordon --node`;

export const messages = defineMessages({
  notCallable: (what: string) => `${what} is not a function`,
  notConstructor: (what: string) => `${what} is not a constructor`,
  notAnObject: (what: string) => `${what} is not an object`,
  notIterable: (what: string) => `${what} is not iterable`,
  needsNew: (name: string) => `Constructor ${name} requires 'new'`,
  classNeedsNew: (name: string) => `Class constructor ${name} cannot be invoked without 'new'`,
  wrongReceiver: (method: string, what: string) => `Method ${method} called on incompatible receiver ${what}`,
  nullishReceiver: (method: string) => `${method} called on null or undefined`,
  notDefined: (name: string) => `${name} is not defined${NODE_GLOBALS.test(name) ? `. ${HOW_TO_GET_NODE}` : ""}`,
  uninitialised: (name: string) => `Cannot access '${name}' before initialization`,
  assignToConstant: (name: string) => `Assignment to constant variable '${name}'`,
  readOfNullish: (what: string, key: string) => `Cannot read properties of ${what} (reading '${key}')`,
  writeOfNullish: (what: string, key: string) => `Cannot set properties of ${what} (setting '${key}')`,
  cannotAssign: (key: string, what: string) => `Cannot assign to read only property '${key}' of ${what}`,
  cannotAdd: (key: string) => `Cannot add property ${key}, object is not extensible`,
  cannotCreate: (key: string, what: string) => `Cannot create property '${key}' on ${what}`,
  cannotDefine: (key: string) => `Cannot redefine property: ${key}`,
  cannotDelete: (key: string, what: string) => `Cannot delete property '${key}' of ${what}`,
  noSuchPrivate: (name: string) => `Cannot access private member ${name} of an object whose class did not declare it`,
  privateOnLive: (name: string) => `Cannot add ${name} to a live object of the host`,
  privateTwice: (name: string) => `Cannot initialize ${name} twice on the same object`,
  inNeedsObject: (key: string, what: string) => `Cannot use 'in' operator to search for '${key}' in ${what}`,
  instanceofNeedsCallable: (what: string) => `Right-hand side of 'instanceof' is not callable: ${what}`,
  instanceofPrototype: (what: string) => `Function has non-object prototype '${what}' in instanceof check`,
  nullishToObject: () => "Cannot convert undefined or null to object",
  noPrimitive: () => "Cannot convert object to primitive value",
  cannotConvert: (what: string, type: string) => `Cannot convert ${what} to a ${type}`,
  mixedBigInt: () => "Cannot mix BigInt and other types, use explicit conversions",
  bigIntUnsignedShift: () => "BigInts have no unsigned right shift, use >> instead",
  bigIntTooLarge: () => "Maximum BigInt size exceeded",
  divisionByZero: () => "Division by zero",
  negativeExponent: () => "Exponent must be non-negative",
  invalidArrayLength: () => "Invalid array length",
  invalidStringLength: () => "Invalid string length",
  invalidIndex: (what: string, value: number) => `Invalid ${what}: ${value}`,
  tooManyArguments: (most: number) => `Too many arguments in a call (only ${most} allowed)`,
  evalForbidden: () => "Text cannot be run as code here: the sandbox has eval: false",
  tooDeep: () => "Maximum call stack size exceeded",
  tooDeepInNatives: () => "Maximum call stack size exceeded in calls from built-ins",
  coroutineRunning: () => "Generator is already running",
});
