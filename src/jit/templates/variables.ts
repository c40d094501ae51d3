/** Registers, environments and top-level names. */

import { UNSET } from "../../bytecode/code.ts";
import type { Slot } from "../../heap/cell.ts";
import { copyEnvironment, Environment, environmentBytes, makeEnvironment } from "../../heap/environment.ts";
import { EMPTY } from "../../machine/caches/cache.ts";
import { TypeFeedback } from "../../machine/feedback.ts";
import { perform } from "../../machine/semantics/general.ts";
import { intrinsicAt, topVariable } from "../../machine/semantics/globals.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, type Property, STALE } from "../../objects/js/model/property.ts";
import { type Body, defineTemplates } from "../body.ts";
import { CELL, factOf, isOnly, OBJECT, Type } from "../facts.ts";
import { Speculation } from "../writer.ts";
import { childOf, knownEnvironment } from "./constants.ts";
import { field, isObject, mayBe } from "./tests.ts";

const LARGEST_INLINE_ENVIRONMENT = 32;

function slot(body: Body, index: number): string {
  const [first, hops] = [body.read(index), body.word(index + 1)];
  const known = knownEnvironment(first.fact, hops);
  const environment = known === undefined ? `${field(first, "")}${"parent.".repeat(hops)}` : `${body.constant(known)}.`;
  return `${environment}slots[${body.word(index + 2)}]`;
}

/** Functions and built-ins tend to stay where they are. */
const isLasting = (value: Slot): value is JsObject =>
  value instanceof JsObject && (value.shape.behaviour.callable || value.shape.dictionary?.builtin !== undefined);

export function setConstant(body: Body, value: Slot): void {
  body.set(body.constant(value), factOf(value));
}

/** Takes the result to be what the property holds now, if that is likely to last. */
export function speculateValue(body: Body, property: Property): boolean {
  const { value } = property;
  if (body.writer.policy.speculation === Speculation.Never || body.notes !== TypeFeedback.None || !isLasting(value))
    return false;
  body.require([`${body.constant(value)}===${body.constant(property)}.value`], TypeFeedback.Changed);
  setConstant(body, value);
  return true;
}

/** Whether the property can neither change nor be retired. */
function isFixed(body: Body, property: Property, name: string): boolean {
  if ((property.attributes & (Attribute.Writable | Attribute.Configurable)) !== 0) return false;
  if (body.feedback.machine.distrustedConstants?.has(name)) return false;
  return property.value !== STALE && (body.feedback.realm.lexicals.get(name) ?? property) === property;
}

function readGlobal(body: Body): void {
  if (body.leftOutAsCold()) return;
  const { property } = body.cache;
  const general = body.slow(perform);
  const name = body.feedback.nameAt(body.offset + 2);
  if (property.value === STALE) body.call(general());
  else if (isFixed(body, property, name)) {
    const { machine, realm } = body.feedback;
    if (realm.lexicals.has(name))
      machine.constantReaders = (machine.constantReaders ?? new Set()).add(body.writer.unit.feedback);
    setConstant(body, property.value);
  } else if (!speculateValue(body, property)) {
    const tests = [`typeof(t=${body.constant(property)}.value)!=="symbol"`];
    body.choose({ cases: [{ tests, value: "t" }], general, result: { type: Type.Any & ~Type.Unset } });
  }
}

defineTemplates({
  Move(body) {
    const { text, fact } = body.read(2);
    body.set(text, fact);
  },
  NewEnvironment(body) {
    const parent = body.read(2).text;
    const fact = childOf(body.read(2));
    const [size, plain] = [body.word(3), body.word(4)];
    if (size > LARGEST_INLINE_ENVIRONMENT) {
      body.set(`${body.constant(makeEnvironment)}(m,${parent},${size},${plain})`, fact);
      return;
    }
    // A literal of constants would be copied on its first write.
    const slots = Array.from({ length: size }, (_, i) => body.writer.fixture(i < plain ? undefined : UNSET));
    body.emit(`m.credit-=${environmentBytes(size)};`);
    body.set(`new ${body.constant(Environment)}(${parent},[${slots}])`, fact);
  },
  CopyEnvironment: (body) => body.set(`${body.constant(copyEnvironment)}(m,${body.read(2).text})`, CELL),
  GetSlot: (body) => body.set(slot(body, 2)),
  GetConstantSlot(body) {
    const value = knownEnvironment(body.read(2).fact, body.word(3))?.slots[body.word(4)];
    if (value === undefined || value === UNSET) body.set(slot(body, 2));
    else setConstant(body, value);
  },
  SetSlot: (body) => body.emit(`${slot(body, 1)}=${body.read(4).text};`),
  CheckSet(body) {
    const value = body.read(1);
    if (!mayBe(value, Type.Unset)) return;
    body.emit(`if(typeof ${value.text}==="symbol")${body.writer.deoptimize(body.place, undefined)}`);
    body.learn(value, { type: value.fact.type & ~Type.Unset });
  },
  GetGlobal: readGlobal,
  FindGlobal: readGlobal,
  SetGlobal(body) {
    if (body.leftOutAsCold()) return;
    const { property } = body.cache;
    const value = body.read(2);
    const content = `${body.constant(property)}.value`;
    const store = { tests: [`typeof ${content}!=="symbol"`], action: `${content}=${value.text};` };
    body.choose({ cases: property.value === STALE ? [] : [store], general: body.slow(perform, value) });
  },
  GetTop(body) {
    const hasRun = body.cache !== EMPTY;
    const variable = topVariable(body.feedback, body.offset, body.offset + 2);
    if (!hasRun || !speculateValue(body, variable)) body.set(`${body.constant(variable)}.value`);
  },
  SetTop(body) {
    body.emit(`${body.constant(topVariable(body.feedback, body.offset, body.offset + 1))}.value=${body.read(2).text};`);
  },
  GetIntrinsic: (body) => setConstant(body, intrinsicAt(body.feedback, body.offset)),
  CoerceThis(body) {
    const value = body.read(2);
    const result = isOnly(value.fact, Type.Object) ? value.fact : OBJECT;
    const cases = [{ tests: [isObject(value)], value: value.text }];
    if (body.notes !== TypeFeedback.None && result === OBJECT) {
      cases.push({ tests: [`${value.text}==null`], value: body.constant(body.feedback.realm.global) });
    }
    body.choose({ cases, general: body.slow(perform, value), result, anyResult: OBJECT });
  },
});
