/** The general form of the instructions that reach top-level names and intrinsics. */

import { UNSET } from "../bytecode/code.ts";
import type { Value } from "../heap/cell.ts";
import { get, hasProperty, set } from "../objects/js/access.ts";
import { Via } from "../objects/js/behaviour.ts";
import { clip } from "../objects/js/describe.ts";
import { keyOfLabel } from "../objects/js/intrinsics.ts";
import { type Operation, type OperationBody, operations } from "../objects/js/library.ts";
import { messages } from "../objects/js/messages/core.ts";
import type { JsObject } from "../objects/js/object.ts";
import { Attribute, type Property } from "../objects/js/property.ts";
import type { Dictionary } from "../objects/js/shape.ts";
import { findProperty } from "../objects/js/storage.ts";
import { Path, pathOf } from "./apfl-paths.ts";
import { Cache, EMPTY, Found, targetCache } from "./cache.ts";
import { Note, type Tuning } from "./tuning.ts";

function watch(tuning: Tuning, offset: number, property: Property): void {
  property.watched = true;
  tuning.caches[tuning.words[offset + 3]] = new Cache(Found.Property, undefined, undefined, -1, property);
}

function lexical(tuning: Tuning, name: string): Property | undefined {
  const variable = tuning.realm.lexicals.get(name);
  if (variable?.value === UNSET) throw tuning.realm.referenceError(messages.uninitialised(clip(name)));
  return variable;
}

const ownGlobal = ({ realm }: Tuning, name: string): Property | undefined =>
  findProperty(realm.global.shape.dictionary as Dictionary, name);

export function readGlobal(tuning: Tuning, offset: number, mustExist: boolean): Value {
  const { realm } = tuning;
  const name = tuning.nameAt(offset + 2);
  const property = lexical(tuning, name) ?? ownGlobal(tuning, name);
  if (property !== undefined && (property.attributes & Attribute.Accessor) === 0) {
    watch(tuning, offset, property);
    return property.value as Value;
  }
  tuning.note(offset, Note.Other);
  if (hasProperty(realm, realm.global, name)) return get(realm, realm.global, name, Via.SloppyCode);
  if (mustExist) throw realm.referenceError(messages.notDefined(clip(name)));
  return undefined;
}

export function storeGlobal(tuning: Tuning, offset: number, value: Value): Value {
  const { realm, code } = tuning;
  const name = tuning.nameAt(offset + 1);
  const variable = lexical(tuning, name);
  const property = variable ?? ownGlobal(tuning, name);
  if (property !== undefined && (property.attributes & Attribute.Writable) !== 0) {
    watch(tuning, offset, property);
    property.value = value;
    return undefined;
  }
  if (variable !== undefined) throw realm.typeError(messages.assignToConstant(clip(name)));
  if (property !== undefined) tuning.note(offset, Note.Other);
  if (code.strict && !hasProperty(realm, realm.global, name))
    throw realm.referenceError(messages.notDefined(clip(name)));
  return set(realm, realm.global, name, value, code.strict ? Via.StrictCode : Via.SloppyCode);
}

/** For GetTop and SetTop. */
export function topVariable(tuning: Tuning, offset: number, nameAt: number): Property {
  const cache = tuning.caches[tuning.words[offset + 3]];
  if (cache !== EMPTY) return cache.property;
  const variable = tuning.realm.topVariable(tuning.nameAt(nameAt));
  watch(tuning, offset, variable);
  return variable;
}

/** For GetIntrinsic. */
export function intrinsicAt(tuning: Tuning, offset: number): Value {
  const { caches, words, realm } = tuning;
  const site = words[offset + 3];
  if (caches[site] === EMPTY) {
    const name = tuning.nameAt(offset + 2);
    caches[site] = targetCache(name.startsWith("@@") ? keyOfLabel(name) : realm.intrinsic(name));
  }
  return caches[site].target as Value;
}

/** What a CallIntrinsic calls: an operation with its scratch object, or a guest-language function. */
export class IntrinsicCall {
  readonly scratch: object | undefined;
  /** The operation's body, if it has so few operands that the interpreter calls it itself. */
  readonly direct: OperationBody | undefined;

  constructor(
    readonly operation: Operation | undefined,
    readonly callee: JsObject | undefined,
    count: number,
    readonly path: Path,
  ) {
    this.scratch = operation?.makeCache?.();
    this.direct = count <= 3 && count >= (this.scratch === undefined ? 1 : 2) ? operation?.body : undefined;
  }
}

export function intrinsicCallAt(tuning: Tuning, offset: number): IntrinsicCall {
  const { caches, words, realm } = tuning;
  const site = words[offset + 3];
  if (caches[site] === EMPTY) {
    const name = tuning.nameAt(offset + 2);
    const operation = operations.get(name);
    const path = tuning.machine.compiler === undefined ? pathOf(name) : Path.None;
    caches[site] = targetCache(
      new IntrinsicCall(operation, operation ? undefined : realm.intrinsic(name), words[offset + 4], path),
    );
  }
  return caches[site].target as IntrinsicCall;
}
