import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { Frame } from "../../../machine/frame.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import {
  defineObject,
  defineOperations,
  guest,
  leaf,
  link,
  tag,
  withShortcut,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";

/** The payload of a generator. Whether it is suspended, running or done is the state of its frame. */
export class GeneratorData implements Cell {
  mark = 0;
  /** What it has just suspended with is a result object of `yield*`. */
  delegated = false;

  constructor(public frame: Frame) {}

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.frame);
  }
}
registerCell(
  "Generator",
  GeneratorData,
  () => new GeneratorData(blank),
  () => ({
    frame: field.cell(Frame),
    delegated: field.boolean,
  }),
);

export const isGenerator = (value: Slot): value is JsObject =>
  value instanceof JsObject && value.payload instanceof GeneratorData;

const generatorData = (generator: JsObject): GeneratorData => generator.payload as GeneratorData;

export const generatorOperations = defineOperations({
  newGenerator: (realm, frame: Frame, callee: JsObject) =>
    makeObject(realm, prototypeFromConstructor(realm, callee, "GeneratorPrototype"), new GeneratorData(frame)),
  generatorFrame: withShortcut(
    ({ constant }, generator) => ({
      test: `(x=${generator}?.payload) instanceof ${constant(GeneratorData)}`,
      value: "x.frame",
    }),
    (realm, generator: Value, method: string) => {
      if (isGenerator(generator)) return generatorData(generator).frame;
      throw realm.typeError(messages.wrongReceiver(`Generator.prototype.${method}`, describe(generator)));
    },
  ),
  markDelegated: withShortcut(
    (_site, generator) => ({ test: "", value: `void(${generator}.payload.delegated=true)` }),
    leaf((_realm, generator: JsObject) => {
      generatorData(generator).delegated = true;
    }),
  ),
  takeDelegated: withShortcut(
    (_site, generator) => ({
      test: "",
      value: `((x=${generator}.payload).delegated&&!(x.delegated=false))`,
      type: "boolean",
    }),
    leaf((_realm, generator: JsObject) => {
      const data = generatorData(generator);
      const { delegated } = data;
      data.delegated = false;
      return delegated;
    }),
  ),
});

// https://tc39.es/ecma262/#sec-generator-objects
defineObject("GeneratorPrototype", () => ({
  parent: "Iterator.prototype",
  members: {
    constructor: link("GeneratorFunction.prototype", Attribute.Configurable),
    next: guest(1, "generatorNext"),
    return: guest(1, "generatorReturn"),
    throw: guest(1, "generatorThrow"),
    "@@toStringTag": tag("Generator"),
  },
}));
