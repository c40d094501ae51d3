/**
 * Everything that compiled JavaScript calls by name. Each is an operation or a guest-language function: the bytecode
 * does not care which. Stored programs depend on these names and meanings, so they are only ever added to.
 */

export type Intrinsic =
  | DeclarationIntrinsic
  | NameIntrinsic
  | FunctionIntrinsic
  | ObjectIntrinsic
  | DecoratorIntrinsic
  | IterationIntrinsic
  | ResourceIntrinsic
  | CoroutineIntrinsic
  | ModuleIntrinsic;

type DeclarationIntrinsic =
  /** (name): throw if the declaration is not possible */
  | "checkGlobalLexical"
  | "checkGlobalVariable"
  | "checkGlobalFunction"
  /** (name): in the mode "repl", throw if the name cannot be declared again; and make way for that */
  | "checkGlobalReplaceable"
  | "forgetGlobalLexical"
  /** (namespace, name, specifier): throw if the name is not exported */
  | "checkImport"
  /** (name, namespace, exported name): nothing if that is not exported */
  | "declareGlobalImport"
  /** (name, isConstant) */
  | "declareGlobalLexical"
  /** (name, value) */
  | "initializeGlobalLexical"
  /** (name, isDeletable) */
  | "declareGlobalVariable"
  /** (name, isDeletable, function) */
  | "declareGlobalFunction"
  /** (name, isDeletable), (name, function): for a function in a block, unless a lexical declaration is in the way */
  | "declareHoistedGlobal"
  | "setHoistedGlobal"
  /** (): an object for the variables that direct eval adds to a function */
  | "newEvalVariables"
  /** (variables, name) */
  | "declareEvalVariable";

type NameIntrinsic =
  /** (value): ToObject, for `with` */
  | "withObject"
  /** (object, name) */
  | "hasBinding"
  /** (object, name, isStrict) */
  | "getBinding"
  /** (object, name, value, isStrict) */
  | "setBinding"
  /** (name) */
  | "hasGlobal"
  | "deleteGlobal"
  /** (problem, detail): the error object for a Problem */
  | "problem"
  /** (problem): the same, of the realm that called this function */
  | "callersProblem";

type FunctionIntrinsic =
  /** (): looks at the clock, and lets the run stop if it should */
  | "giveWay"
  /** (callee, text, environment, isStrict, filename): the compiled text if this is a direct eval, or else callee */
  | "prepareEval"
  /** (list, callee or undefined if strict): an unmapped arguments object. Given one, it gives it back. */
  | "argumentsObject"
  /** (list, callee, environment, count): the first slots of the environment are the parameters */
  | "mappedArguments"
  /** (list, key): the element, or UNSET if there is none or the list has become an arguments object */
  | "argumentAt"
  /** (method, list): whether method is the original `apply`, and the list still is one */
  | "canForwardArguments"
  /** (list, start) */
  | "sliceList"
  /** (function, key, prefix) */
  | "nameFunction";

type ObjectIntrinsic =
  /** (constructor, heritage or UNSET): links the class to its parent, and gives its new prototype */
  | "makeClass"
  /** (object, key, function, MethodKind, isEnumerable) */
  | "defineMethod"
  /** (description) */
  | "newPrivateName"
  /** (object): the prototype of an ordinary object */
  | "parentOf"
  /** (base, key, receiver) */
  | "getSuper"
  /** (base, key, value, receiver, isStrict) */
  | "setSuper"
  /** (object, key): `delete` for the strict parts of a class inside sloppy code */
  | "deleteStrictly"
  /** (object, value): `__proto__: value` in a literal */
  | "setLiteralPrototype"
  /** (target, source, excluded keys or undefined): gives target */
  | "copyProperties"
  /** (cooked list, raw list) */
  | "templateObject"
  /** (pattern, flags) */
  | "newRegExp";

/** `decorators` is a list of each decorator and its receiver. Members are numbered by their source offsets. */
type DecoratorIntrinsic =
  /** (constructor, prototype): the record that the others take */
  | "newDecorations"
  /** (record, number, decorators, kind, isStatic, key, access if private, method or getter or setter, setter) */
  | "addDecoratedMember"
  /** (record): calls the members' decorators, and defines what they give for public members */
  | "decorateMembers"
  /** (record, number, isSetter): the function that a member has ended up with */
  | "decoratedFunction"
  /** (record, decorators, name): the class that takes the constructor's place */
  | "decorateClass"
  /** (record, number, receiver, value): the first value of a field */
  | "initializeDecorated"
  /** (record, a member's number or "instance", "static" or "class", receiver): runs what `addInitializer` was given */
  | "runInitializers";

type IterationIntrinsic =
  /** (value): the state of a for…in loop */
  | "enumerate"
  /** (state): the next key, or undefined */
  | "nextEnumerated"
  /** (value): whether it is an array whose iteration an index loop can replace */
  | "iteratesByIndex"
  /** (value): whether reading its first elements equals destructuring them */
  | "unpacksByIndex"
  /** (): whether destructuring an array literal only takes its elements */
  | "literalsUnpackPlainly"
  /** (iterable, a text with "x" for each element and "," for each elision, name): a list of so many values */
  | "unpack"
  /** (iterable, its name for errors or undefined): the iterator. The second wraps a synchronous one. */
  | "openIterator"
  | "openAsyncIterator"
  /** (iterator, next): the Stepping that equals calling next */
  | "steppingOf"
  /** (iterator, next), (iterator), (generator): the next value, or UNSET */
  | "stepIterator"
  | "stepBuiltinIterator"
  | "stepGenerator"
  /** (iterator, next): like `stepIterator`, without reading the value */
  | "skipIterator"
  /** (iterator or undefined, next or UNSET for an index loop, index): IteratorClose, after a jump or an exception */
  | "leaveIteration"
  | "abandonIteration"
  /** (list, iterable, name) */
  | "appendSpread";

type ResourceIntrinsic =
  /** (): the resources of one scope */
  | "newResources"
  /** (resources, value, isAsync) */
  | "useResource"
  /** (resources, error) */
  | "noteResourceError"
  /** (resources): disposes until it has a value to await, and gives it. At the end it gives UNSET, or throws. */
  | "releaseResources";

/**
 * A generator binds its parameters, and suspends with the result of `newGenerator`. From then on it suspends with each
 * yielded value, and acts on the mode of each resumption, the first included.
 *
 * An async function makes its promise first. It suspends with that promise after each `awaitValue`, and returns it.
 *
 * An async generator suspends with the result of `newAsyncGenerator`, and is first resumed only for a `next`. Later it
 * suspends with, and returns, undefined. It does all awaiting itself: of what it yields, of what it returns, and of the
 * value of a `return` request that arrives at a `yield`.
 */
type CoroutineIntrinsic =
  /** (frame, callee): the generator object */
  | "newGenerator"
  | "newAsyncGenerator"
  /** (generator): the value of the next suspension is a result object of `yield*`, to be passed on as it is */
  | "markDelegated"
  /** () */
  | "newPromise"
  /** (promise, value) */
  | "resolvePromise"
  | "rejectPromise"
  /** (frame, value): arranges that the frame is resumed with mode 0 and the result, or mode 1 and the reason */
  | "awaitValue"
  /** (generator, value): answers the first request. Gives the mode of the next, or undefined: then it suspends. */
  | "asyncYield"
  /** (generator): the value of the first request */
  | "asyncRequestValue"
  /** (generator, value, threw): answers the first request, and drains the queue */
  | "finishAsyncGenerator";

type ModuleIntrinsic =
  /** (specifier, options, the referrer's filename): a promise */
  | "importModule"
  /** (module): the module code's first argument */
  | "importMeta";

export const enum Resumption {
  Next,
  Throw,
  Return,
}

export const enum MethodKind {
  Method,
  Getter,
  Setter,
}

/** How a for…of loop gets its next value. */
export const enum Stepping {
  Builtin,
  Generator,
  Protocol,
}

/** The errors that compiled code throws by itself. */
export type Problem =
  | "assignToConstant"
  | "assignToCall"
  | "notDefined"
  | "deleteSuper"
  | "superCalledTwice"
  | "derivedResult"
  | "superNotCalled"
  | "privateMethodWrite"
  | "privateGetterMissing"
  | "privateSetterMissing"
  | "destructureNullish"
  | "iteratorResult"
  | "iteratorThrowMissing";
