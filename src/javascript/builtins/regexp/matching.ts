/**
 * match, search and split for a RegExp that `isUntouched`. A native must return their results at once.
 * regexp.guest.ts has the general forms.
 */

import { Bytes, blank, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { type GuestString, lengthOfString, textOf } from "../../../heap/strings.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { toNumber } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { Scan } from "../../../regex/match/scan.ts";
import { searchOn } from "../../../regex/match/search.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { addPart, MAX_PARTS } from "../string/parts.ts";
import { substring } from "../string/receiver.ts";
import { execute, groupString, Wanted } from "./exec.ts";
import { rememberMatch } from "./legacy.ts";
import { dataOf, RegExpData } from "./regexp-data.ts";

/** Lists the text of every match. */
class GlobalMatch implements Task {
  mark = 0;
  private scan = new Scan();
  private texts: Value[] = [];

  constructor(
    private data: RegExpData,
    private string: GuestString,
  ) {}

  resume(realm: Realm): Value {
    const { meter, runtime } = realm;
    const { data, string, texts } = this;
    const program = data.program(realm);
    const text = textOf(meter, string);
    do {
      const found = searchOn(runtime, program, text, (data.flags & Flag.Sticky) !== 0, this.scan);
      if (found === false) return texts.length === 0 ? null : makeArray(realm, texts);
      if (found !== true) break;
      rememberMatch(realm, program, string);
      addPart(realm, texts, groupString(realm, program, string, 0));
    } while (!meter.shouldYield());
    return runtime.suspend(realm, this);
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (4 + this.texts.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.data, this.string, this.scan]);
    tracer.values(this.texts);
  }
}
registerCell(
  "RegExpGlobalMatch",
  GlobalMatch,
  () => new GlobalMatch(blank, ""),
  () => ({ data: field.cell(RegExpData), string: field.value, scan: field.cell(Scan), texts: field.values }),
);

class Split implements Task {
  mark = 0;
  private scan = new Scan();
  private parts: Value[] = [];
  private copied = 0;

  constructor(
    private data: RegExpData,
    private string: GuestString,
    private most: number,
  ) {}

  resume(realm: Realm): Value {
    const { meter, runtime } = realm;
    const { string, parts, most, scan } = this;
    const program = this.data.program(realm);
    const { registers } = program;
    const text = textOf(meter, string);
    const length = lengthOfString(string);
    while (parts.length < most) {
      const found = (scan.from < length || length === 0) && searchOn(runtime, program, text, false, scan);
      if (found === true) {
        rememberMatch(realm, program, string);
        if (length === 0) break;
        if (registers[1] !== this.copied && registers[0] < length) {
          addPart(realm, parts, substring(realm, string, this.copied, registers[0]));
          for (let group = 1; group <= program.groupCount && parts.length < most; group++) {
            addPart(realm, parts, groupString(realm, program, string, group));
          }
          this.copied = registers[1];
        }
      } else if (found === false) {
        addPart(realm, parts, substring(realm, string, this.copied, length));
        break;
      }
      if (meter.shouldYield()) return runtime.suspend(realm, this);
    }
    return makeArray(realm, parts);
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (6 + this.parts.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.data, this.string, this.scan]);
    tracer.values(this.parts);
  }
}
registerCell(
  "RegExpSplit",
  Split,
  () => new Split(blank, "", 0),
  () => ({
    data: field.cell(RegExpData),
    string: field.value,
    most: field.number,
    scan: field.cell(Scan),
    parts: field.values,
    copied: field.number,
  }),
);

export function matchUntouched(realm: Realm, regexp: JsObject, string: GuestString): Value {
  const data = dataOf(regexp);
  if ((data.flags & Flag.Global) === 0) return execute(realm, regexp, string, Wanted.Match);
  regexp.s0 = 0;
  return new GlobalMatch(data, string).resume(realm);
}

export const searchUntouched = (realm: Realm, regexp: JsObject, string: GuestString): Value =>
  execute(realm, regexp, string, Wanted.Index);

/** `limit` is a primitive. */
export const splitUntouched = (realm: Realm, regexp: JsObject, string: GuestString, limit: Value): Value =>
  new Split(dataOf(regexp), string, limit === undefined ? MAX_PARTS : toNumber(realm, limit) >>> 0).resume(realm);
