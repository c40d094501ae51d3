/**
 * Some hosts copy the whole input for every segment that they give. So the iterator shows the host only a window of
 * the text, which starts at a known boundary, and trusts the boundaries that are well before the window's end.
 */

import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { type GuestString, makeSlice, textOf } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { defineObject, method, tag } from "../../../objects/js/library/library.ts";
import { defineTemplate, instantiate, makeIteratorResult } from "../../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { toGuestString, toIntegerOrInfinity } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { CALL_STEPS, LONGEST_INTL_TEXT, requireAtMost } from "./host-calls.ts";
import { defineService, hostService, thisService } from "./service.ts";

const WINDOW = 1024;
/** How far the host may have to look past a boundary to be sure of it. */
const LOOKAHEAD = 256;

const enum Wordness {
  /** The segments are not words. */
  Unknown,
  No,
  Yes,
}

/** The payload of a Segments object, or of its iterator. */
class Segmentation implements Cell {
  mark = 0;
  position = 0;
  /** The length and Wordness of each segment that has been found ahead, last first. */
  ahead: number[] = [];

  constructor(
    public recipe: string,
    public input: GuestString,
    public isIterator: boolean,
  ) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (5 + this.ahead.length) * Bytes.Word + this.recipe.length;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.input);
  }
}
registerCell(
  "Segmentation",
  Segmentation,
  () => new Segmentation("", "", false),
  () => ({
    recipe: field.text,
    input: field.value,
    isIterator: field.boolean,
    position: field.number,
    ahead: field.list(field.number),
  }),
);

const segmentsTemplate = defineTemplate("IntlSegmentsPrototype");
const iteratorTemplate = defineTemplate("IntlSegmentIteratorPrototype");
const segmentTemplate = defineTemplate("Object.prototype", ["segment", "index", "input"]);
const wordTemplate = defineTemplate("Object.prototype", ["segment", "index", "input", "isWordLike"]);

const wordnessOf = ({ isWordLike }: Intl.SegmentData): Wordness =>
  isWordLike === undefined ? Wordness.Unknown : isWordLike ? Wordness.Yes : Wordness.No;

function thisSegmentation(realm: Realm, receiver: Value, isIterator: boolean, member: string): Segmentation {
  if (isObject(receiver) && receiver.payload instanceof Segmentation && receiver.payload.isIterator === isIterator) {
    return receiver.payload;
  }
  throw realm.typeError(messages.wrongReceiver(member, describe(receiver)));
}

function hostSegments(realm: Realm, { recipe }: Segmentation, text: string): Intl.Segments {
  requireAtMost(realm, text.length, LONGEST_INTL_TEXT, "characters in a text");
  realm.meter.charge(CALL_STEPS + text.length);
  return hostService(realm, "Segmenter", recipe).segment(text);
}

function makeSegment(realm: Realm, input: GuestString, index: number, length: number, wordness: Wordness): JsObject {
  const segment = makeSlice(realm.meter, textOf(realm.meter, input).slice(index, index + length));
  if (wordness === Wordness.Unknown) return instantiate(realm, segmentTemplate, undefined, segment, index, input);
  return instantiate(realm, wordTemplate, undefined, segment, index, input, wordness === Wordness.Yes);
}

function lookAhead(realm: Realm, state: Segmentation): void {
  const { position, ahead } = state;
  const text = textOf(realm.meter, state.input);
  const found: number[] = [];
  for (let size = WINDOW; found.length === 0; size *= 2) {
    const trusted = position + size >= text.length ? size : size - LOOKAHEAD;
    for (const data of hostSegments(realm, state, text.slice(position, position + size))) {
      realm.meter.charge(CALL_STEPS);
      if (data.index + data.segment.length > trusted) break;
      found.push(data.segment.length, wordnessOf(data));
      if (size > WINDOW) break;
    }
  }
  realm.meter.allocate(found.length * Bytes.Word);
  ahead.push(...found.reverse());
}

function next(realm: Realm, receiver: Value): Value {
  const state = thisSegmentation(realm, receiver, true, "Segmenter String Iterator.prototype.next");
  const { input, position, ahead } = state;
  if (position >= input.length) return makeIteratorResult(realm, undefined, true);
  if (ahead.length === 0) lookAhead(realm, state);
  const [wordness, length] = ahead.splice(-2);
  state.position += length;
  return makeIteratorResult(realm, makeSegment(realm, input, position, length, wordness), false);
}

// https://tc39.es/ecma402/#sec-segments-objects
defineObject("IntlSegmentsPrototype", () => ({
  members: {
    containing: method(1, (realm, receiver, position) => {
      const state = thisSegmentation(realm, receiver, false, "Segments.prototype.containing");
      const index = toIntegerOrInfinity(realm, position);
      const data = hostSegments(realm, state, textOf(realm.meter, state.input)).containing(index);
      return data && makeSegment(realm, state.input, data.index, data.segment.length, wordnessOf(data));
    }),
    "@@iterator": method(0, (realm, receiver) => {
      const { recipe, input } = thisSegmentation(realm, receiver, false, "Segments.prototype[Symbol.iterator]");
      return instantiate(realm, iteratorTemplate, new Segmentation(recipe, input, true));
    }),
  },
}));

defineObject("IntlSegmentIteratorPrototype", () => ({
  parent: "Iterator.prototype",
  members: { next: method(0, next), "@@toStringTag": tag("Segmenter String Iterator") },
}));

// https://tc39.es/ecma402/#segmenter-objects
defineService({ name: "Segmenter", options: "localeMatcher granularity", needsObject: true }, () => ({
  segment: method(1, (realm, receiver, input) => {
    const { recipe } = thisService(realm, receiver, "Segmenter", "segment");
    return instantiate(realm, segmentsTemplate, new Segmentation(recipe, toGuestString(realm, input), false));
  }),
}));
