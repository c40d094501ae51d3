/** Literals and closures. They draw on the meter's credit without looking at it: the next slice of steps does. */

import { Form } from "../../bytecode/code.ts";
import { Bytes } from "../../heap/cell.ts";
import { wrapText } from "../../heap/strings.ts";
import { perform } from "../../machine/semantics/general.ts";
import { literalShape } from "../../machine/semantics/properties.ts";
import { ARRAY_BYTES } from "../../objects/js/kinds/array.ts";
import { functionShape, makeClosure } from "../../objects/js/kinds/function.ts";
import { ELEMENT_BYTES, INLINE_SLOTS, JsObject, NO_ELEMENTS, OBJECT_BYTES } from "../../objects/js/model/object.ts";
import type { Shape } from "../../objects/js/model/shape.ts";
import { MAX_ELEMENTS } from "../../objects/js/model/storage.ts";
import { type Body, defineTemplates } from "../body.ts";
import { type Fact, Type } from "../facts.ts";
import { field, mayBe } from "./tests.ts";

export const withShape = (shape: Shape): Fact => ({ type: Type.Object, shape });

/** `fields` are the payload and the slots. */
export function newObject(body: Body, shape: Shape, ...fields: string[]): string {
  return `new ${body.constant(JsObject)}(${[body.constant(shape), body.constant(NO_ELEMENTS), ...fields]})`;
}

/** `elements` is the text of a host array. The caller counts the bytes. */
export const newArray = (body: Body, shape: Shape, elements: string): string =>
  `new ${body.constant(JsObject)}(${body.constant(shape)},${elements})`;

export const arrayBytes = (length: number): number => ARRAY_BYTES + length * ELEMENT_BYTES;

defineTemplates({
  NewObject(body) {
    const shape = literalShape(body.feedback, body.offset);
    const values = Array.from({ length: body.word(3) / 2 }, (_, i) => body.read(5 + 2 * i).text);
    const rest = values.splice(INLINE_SLOTS);
    // As `lengthenRest` would have it.
    while (rest.length > 0 && (rest.length < 4 || (rest.length & (rest.length - 1)) !== 0)) rest.push("void 0");
    body.emit(`m.credit-=${OBJECT_BYTES + (rest.length === 0 ? 0 : Bytes.Array + rest.length * Bytes.Word)};`);
    body.emit(`t=${newObject(body, shape, "void 0", ...values)};`);
    // Starting from a non-number keeps all of these arrays of one kind for the host.
    if (rest.length > 0) body.emit(`(t.rest=[t,${rest.slice(1)}])[0]=${rest[0]};`);
    body.set("t", withShape(shape));
  },
  NewArray(body) {
    const { arrayShape } = body.feedback.realm;
    const values = body.readList(2).map(({ text }) => text);
    body.emit(`m.credit-=${arrayBytes(values.length)};`);
    body.set(newArray(body, arrayShape, `[${values}]`), withShape(arrayShape));
  },
  Append(body) {
    const [array, value] = [body.read(1), body.read(2)];
    const tests = [
      mayBe(value, Type.Unset) ? `typeof ${value.text}!=="symbol"` : "",
      `(x=${field(array, "elements")}).length<${MAX_ELEMENTS}`,
      `x!==${body.constant(NO_ELEMENTS)}`,
    ];
    const action = `m.credit-=${ELEMENT_BYTES};x.push(${value.text});`;
    body.choose({ cases: [{ tests, action }], general: body.slow(perform, array, value) });
  },
  Closure(body) {
    const { feedback } = body;
    const executable = feedback.nestedExecutable(body.word(3));
    const { form, length, name } = feedback.code.functions[body.word(3)];
    const environment = body.read(2).text;
    const shape = functionShape(feedback.realm, form);
    const fact = { ...withShape(shape), executable, ancestor: body.read(2).fact.ancestor };
    if (form !== Form.Method || typeof wrapText(name) !== "string") {
      body.set(`${body.constant(makeClosure)}(${body.constant(executable)},${environment})`, fact);
      return;
    }
    body.emit(`m.credit-=${OBJECT_BYTES};`);
    body.set(newObject(body, shape, body.constant(executable), environment, `${length}`, body.constant(name)), fact);
  },
});
