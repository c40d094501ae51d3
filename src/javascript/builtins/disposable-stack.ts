import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/control.ts";
import { messages as coreMessages } from "../../objects/js/errors/messages/core.ts";
import {
  accessor,
  defineConstructor,
  defineGlobals,
  defineOperations,
  guest,
  leaf,
  link,
  tag,
} from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

/** The payload of both kinds of stack. */
class StackData implements Cell {
  mark = 0;

  constructor(
    /** The same list that a scope with `using` keeps. Undefined once the stack is disposed. */
    public resources: Value,
    public isAsync: boolean,
  ) {}

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.resources);
  }
}
registerCell(
  "DisposableStack",
  StackData,
  () => new StackData(undefined, false),
  () => ({
    resources: field.value,
    isAsync: field.boolean,
  }),
);

const methodName = (isAsync: boolean, method: string): string =>
  `${isAsync ? "Async" : ""}DisposableStack.prototype.${method}`;

function thisStack(realm: Realm, receiver: Value, isAsync: boolean, method: string): StackData {
  const data = receiver instanceof JsObject ? receiver.payload : undefined;
  if (data instanceof StackData && data.isAsync === isAsync) return data;
  throw realm.typeError(coreMessages.wrongReceiver(methodName(isAsync, method), describe(receiver)));
}

export const stackOperations = defineOperations({
  newDisposableStack: leaf((realm, prototype: JsObject, resources: Value, isAsync: boolean) =>
    makeObject(realm, prototype, new StackData(resources, isAsync)),
  ),
  resourcesOfStack(realm, stack: Value, isAsync: boolean, method: string) {
    const { resources } = thisStack(realm, stack, isAsync, method);
    if (resources === undefined) throw realm.referenceError(messages.stackDisposed(methodName(isAsync, method)));
    return resources;
  },
  /** Marks the stack as disposed, and gives what it held. */
  emptyStack(realm, stack: Value, isAsync: boolean, method: string) {
    const data = thisStack(realm, stack, isAsync, method);
    const { resources } = data;
    data.resources = undefined;
    return resources;
  },
});

function defineStack(name: string, isAsync: boolean, dispose: string, disposeSymbol: string): void {
  defineConstructor(name, () => ({
    length: 0,
    body: `construct${name}`,
    prototype: {
      members: {
        adopt: guest(2, `adoptInto${name}`),
        defer: guest(1, `deferInto${name}`),
        [dispose]: guest(0, `dispose${name}`),
        disposed: accessor((realm, stack) => thisStack(realm, stack, isAsync, "disposed").resources === undefined),
        move: guest(0, `move${name}`),
        use: guest(1, `useIn${name}`),
        [disposeSymbol]: link(`${name}.prototype.${dispose}`),
        "@@toStringTag": tag(name),
      },
    },
  }));
  defineGlobals(() => ({ [name]: link(name) }));
}

// https://tc39.es/ecma262/#sec-disposablestack-objects
defineStack("DisposableStack", false, "dispose", "@@dispose");
// https://tc39.es/ecma262/#sec-asyncdisposablestack-objects
defineStack("AsyncDisposableStack", true, "disposeAsync", "@@asyncDispose");
