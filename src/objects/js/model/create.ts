import type { Cell, Value } from "../../../heap/cell.ts";
import { ordinary } from "../kinds/ordinary.ts";
import type { Realm } from "../realm/realm.ts";
import { type Behaviour, Indexing } from "./behaviour.ts";
import type { Key } from "./keys.ts";
import { JsObject, NO_ELEMENTS, OBJECT_BYTES } from "./object.ts";
import { Attribute } from "./property.ts";
import type { Shape } from "./shape.ts";
import { usePrototype } from "./storage.ts";

/** An object without properties. The payload's bytes are counted here; reserve them first if a script chose them. */
export function makeObject(
  realm: Realm,
  prototype: JsObject | null = realm.objectPrototype,
  payload?: Cell,
  behaviour: Behaviour = ordinary,
): JsObject {
  realm.meter.allocate(payload === undefined ? OBJECT_BYTES : OBJECT_BYTES + payload.bytes());
  const elements = behaviour.indexing === Indexing.Array ? [] : NO_ELEMENTS;
  return new JsObject(usePrototype(realm, prototype, behaviour), elements, payload);
}

/** A kind of object that natives make often, for which each realm keeps the shape at hand. */
export interface Template {
  readonly id: number;
  readonly prototype: string;
  /** At most four. A bare key is plain data. */
  readonly keys: readonly (string | readonly [Key, Attribute])[];
  readonly behaviour: Behaviour;
}

let templateCount = 0;

export function defineTemplate(prototype: string, keys: Template["keys"] = [], behaviour = ordinary): Template {
  return { id: templateCount++, prototype, keys, behaviour };
}

export function shapeOf(realm: Realm, template: Template): Shape {
  return realm.templateShapes[template.id] ?? buildShape(realm, template);
}

function buildShape(realm: Realm, { id, prototype, keys, behaviour }: Template): Shape {
  let shape = usePrototype(realm, realm.intrinsic(prototype), behaviour);
  for (const entry of keys) {
    const [key, attributes] = typeof entry === "string" ? [entry, Attribute.Plain] : entry;
    shape = shape.with(realm.meter, key, attributes) ?? shape.branch(realm.meter, key, attributes);
  }
  realm.templateShapes[id] = shape;
  return shape;
}

/** An object of a template, with the values of its keys. An array template needs its own `elements` afterwards. */
export function instantiate(
  realm: Realm,
  template: Template,
  payload?: Cell,
  s0?: Value,
  s1?: Value,
  s2?: Value,
  s3?: Value,
): JsObject {
  realm.meter.allocate(payload === undefined ? OBJECT_BYTES : 2 * OBJECT_BYTES);
  return new JsObject(shapeOf(realm, template), NO_ELEMENTS, payload, s0, s1, s2, s3);
}

const iteratorResult = defineTemplate("Object.prototype", ["value", "done"]);

// https://tc39.es/ecma262/#sec-createiteratorresultobject
export const makeIteratorResult = (realm: Realm, value: Value, done: boolean): JsObject =>
  instantiate(realm, iteratorResult, undefined, value, done);
