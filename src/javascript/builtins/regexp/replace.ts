import type { Value } from "../../../heap/cell.ts";
import { sliceOf } from "../../../heap/host-strings.ts";
import { type GuestString, isString, textOf } from "../../../heap/strings.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { patiently } from "../../../regex/match/turns.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { parseTemplate, partText } from "../../../regex/syntax/template.ts";
import { Replacement } from "../string/replacement.ts";
import { TextBuilder } from "../string/text-builder.ts";
import { execute } from "./exec.ts";
import { findNextMatch } from "./matching.ts";
import { dataOf } from "./regexp-data.ts";

/** replace for a RegExp that `isUntouched`, with a string or a function. A native must return the result at once. */
export const replaceUntouched = (realm: Realm, regexp: JsObject, string: GuestString, replacement: Value): Value =>
  patiently(realm, replace, regexp, string, replacement);

function replace(realm: Realm, regexp: JsObject, string: GuestString, replacement: Value): Value {
  const { meter } = realm;
  const data = dataOf(regexp);
  const all = (data.flags & Flag.Global) !== 0;
  const sticky = (data.flags & Flag.Sticky) !== 0;
  if (all) regexp.s0 = 0;
  const program = execute(realm, regexp, string);
  if (program === undefined) return string;
  if (all) regexp.s0 = 0;
  const { registers, groupCount } = program;
  const hasNames = program.names.size > 0;
  const builder = new TextBuilder();
  if (!isString(replacement)) {
    const calls = new Replacement(string, hasNames ? data : undefined, builder);
    do calls.note(realm, registers, groupCount);
    while (all && findNextMatch(realm, program, string, sticky));
    return calls.run(realm, replacement);
  }
  const text = textOf(meter, string);
  const template = parseTemplate(meter, textOf(meter, replacement), groupCount, hasNames);
  let copied = 0;
  do {
    meter.charge(1 + template.length);
    builder.add(realm, sliceOf(text, copied, registers[0]));
    for (let i = 0; i < template.length; i++) builder.add(realm, partText(template[i], program, text));
    copied = registers[1];
  } while (all && findNextMatch(realm, program, string, sticky));
  return builder.finishWithRest(realm, string, copied);
}
