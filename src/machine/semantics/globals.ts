/** The general form of the instructions that reach top-level names and intrinsics. */

import { isLibrary, UNSET } from "../../bytecode/code.ts";
import type { Value } from "../../heap/cell.ts";
import { clip } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { keyOfLabel } from "../../objects/js/library/intrinsics.ts";
import { type Operation, type OperationBody, operations } from "../../objects/js/library/library.ts";
import { Via } from "../../objects/js/model/behaviour.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, contentOf, Property } from "../../objects/js/model/property.ts";
import type { Dictionary } from "../../objects/js/model/shape.ts";
import { findProperty } from "../../objects/js/model/storage.ts";
import { get, hasProperty, set } from "../../objects/js/operations/access.ts";
import { holderForLibraries } from "../../runtime/libraries/globals.ts";
import { Cache, EMPTY, Found, targetCache } from "../caches/cache.ts";
import { type FunctionFeedback, TypeFeedback } from "../feedback.ts";
import { Path, pathOf } from "../interpreter/apfl-paths.ts";

function watch(feedback: FunctionFeedback, offset: number, property: Property): void {
  property.watched = true;
  feedback.caches[feedback.words[offset + 3]] = new Cache(Found.Property, undefined, undefined, -1, property);
}

function lexical(feedback: FunctionFeedback, name: string): Property | undefined {
  const variable = feedback.realm.lexicals.get(name);
  if (variable !== undefined && contentOf(variable) === UNSET)
    throw feedback.realm.referenceError(messages.uninitialised(clip(name)));
  return variable;
}

const ownGlobal = (holder: JsObject, name: string): Property | undefined =>
  findProperty(holder.shape.dictionary as Dictionary, name);

export function readGlobal(feedback: FunctionFeedback, offset: number, mustExist: boolean): Value {
  const { realm } = feedback;
  const name = feedback.nameAt(offset + 2);
  const holder = isLibrary(feedback.code.source) ? holderForLibraries(realm, name) : realm.global;
  const variable = holder === realm.global ? lexical(feedback, name) : undefined;
  const property = variable ?? ownGlobal(holder, name);
  if (property !== undefined && (property.attributes & Attribute.Accessor) === 0) {
    watch(feedback, offset, property);
    return property.value as Value;
  }
  feedback.note(offset, TypeFeedback.Other);
  if (variable !== undefined) return contentOf(variable) as Value;
  if (hasProperty(realm, holder, name)) return get(realm, holder, name, Via.SloppyCode);
  if (mustExist) throw realm.referenceError(messages.notDefined(clip(name)));
  return undefined;
}

export function storeGlobal(feedback: FunctionFeedback, offset: number, value: Value): Value {
  const { realm, code } = feedback;
  const name = feedback.nameAt(offset + 1);
  const variable = lexical(feedback, name);
  const property = variable ?? ownGlobal(realm.global, name);
  if (property !== undefined && (property.attributes & Attribute.Writable) !== 0) {
    watch(feedback, offset, property);
    property.value = value;
    return undefined;
  }
  if (variable !== undefined) throw realm.typeError(messages.assignToConstant(clip(name)));
  if (property !== undefined) feedback.note(offset, TypeFeedback.Other);
  if (code.strict && !hasProperty(realm, realm.global, name))
    throw realm.referenceError(messages.notDefined(clip(name)));
  return set(realm, realm.global, name, value, code.strict ? Via.StrictCode : Via.SloppyCode);
}

/** For GetTop and SetTop. */
export function topVariable(feedback: FunctionFeedback, offset: number, nameAt: number): Property {
  const cache = feedback.caches[feedback.words[offset + 3]];
  if (cache !== EMPTY) return cache.property;
  const variable = feedback.realm.topVariable(feedback.nameAt(nameAt));
  watch(feedback, offset, variable);
  return variable;
}

/** For GetIntrinsic. */
export function intrinsicAt(feedback: FunctionFeedback, offset: number): Value {
  const { caches, words, realm } = feedback;
  const site = words[offset + 3];
  if (caches[site] === EMPTY) {
    const name = feedback.nameAt(offset + 2);
    const value = name.startsWith("@@") ? keyOfLabel(name) : realm.intrinsic(name);
    watch(feedback, offset, new Property(value, Attribute.None));
  }
  return caches[site].property.value as Value;
}

/** What a CallIntrinsic calls: an operation with its scratch object, or a guest-language function. */
export class IntrinsicCall {
  readonly scratch: object | undefined;
  /** The operation's body, if it has so few operands that the interpreter calls it itself. */
  readonly direct: OperationBody | undefined;
  /** The same, if it is a leaf without a scratch object, which the loop calls. */
  readonly leaf: OperationBody | undefined;

  constructor(
    readonly operation: Operation | undefined,
    readonly callee: JsObject | undefined,
    count: number,
    readonly path: Path,
  ) {
    this.scratch = operation?.makeCache?.();
    this.direct = count <= 3 && count >= (this.scratch === undefined ? 1 : 2) ? operation?.body : undefined;
    this.leaf = operation?.isLeaf && this.scratch === undefined ? this.direct : undefined;
  }
}

export function intrinsicCallAt(feedback: FunctionFeedback, offset: number): IntrinsicCall {
  const { caches, words, realm } = feedback;
  const site = words[offset + 3];
  if (caches[site] === EMPTY) {
    const name = feedback.nameAt(offset + 2);
    const operation = operations.get(name);
    const path = feedback.machine.compiler === undefined ? pathOf(name) : Path.None;
    caches[site] = targetCache(
      new IntrinsicCall(operation, operation ? undefined : realm.intrinsic(name), words[offset + 4], path),
    );
  }
  return caches[site].target as IntrinsicCall;
}
