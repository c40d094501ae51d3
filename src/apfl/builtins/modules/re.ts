import type { Value } from "../../../heap/cell.ts";
import { type GuestString, textOf } from "../../../heap/strings.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { itemAt, type List, makeList } from "../../../objects/apfl/list.ts";
import { displayText } from "../../../objects/apfl/repr.ts";
import { TextBuilder } from "../../../objects/apfl/text-builder.ts";
import { defineOperations, guest } from "../../../objects/js/library/library.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { compilePattern } from "../../../regex/compile/cache.ts";
import type { Program } from "../../../regex/compile/program.ts";
import { nextIndex } from "../../../regex/match/reading.ts";
import { patiently, searchPatiently } from "../../../regex/match/turns.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { groupText, parseTemplate, partText } from "../../../regex/syntax/template.ts";
import { asText } from "../checks.ts";
import { guestName } from "../globals.ts";
import { takes } from "../natives.ts";
import { defineModule } from "./standard.ts";
import { addPiece } from "./string.ts";

/** A pattern on its way through one text. */
class Scan {
  readonly program: Program;
  readonly text: string;
  /** The span of the latest match. */
  start = 0;
  end = 0;
  private from = 0;

  constructor(
    private readonly realm: Realm,
    who: string,
    pattern: Value,
    text: Value,
  ) {
    const source = asText(realm, who, pattern);
    this.text = asText(realm, who, text);
    const program = compilePattern(realm.meter, source, Flag.Unicode);
    if (typeof program === "string") throw apflError(realm.meter, "value-error", program);
    this.program = program;
  }

  next(): boolean {
    const { program, text } = this;
    if (this.from > text.length || !searchPatiently(this.realm, program, text, this.from, false)) return false;
    [this.start, this.end] = program.registers;
    this.from = this.end > this.start ? this.end : nextIndex(text, this.end, true);
    return true;
  }

  addGroups(list: Value[], first: number): Value[] {
    const { program, text, realm } = this;
    realm.meter.charge(2 + program.groupCount);
    for (let group = first; group <= program.groupCount; group++) {
      addPiece(realm.meter, list, groupText(program, text, group));
    }
    return list;
  }

  groups(): List {
    return makeList(this.realm.meter, this.addGroups([], 0));
  }

  /** The text, with what `addReplacement` adds in place of each match. */
  replaced(addReplacement: (result: TextBuilder, index: number) => void): GuestString {
    const result = new TextBuilder(this.realm.meter);
    for (let index = 0, taken = 0; ; index++, taken = this.end) {
      const isFound = this.next();
      result.add(this.text.slice(taken, isFound ? this.start : undefined));
      if (!isFound) return result.finish();
      addReplacement(result, index);
    }
  }
}

function matchAll(realm: Realm, scan: Scan): List {
  const matches: Value[] = [];
  while (scan.next()) matches.push(scan.groups());
  return makeList(realm.meter, matches);
}

// https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.split%
function split(realm: Realm, scan: Scan): List {
  const { text } = scan;
  const pieces: Value[] = [];
  let taken = 0;
  if (text === "" && scan.next()) return makeList(realm.meter, pieces);
  while (text !== "" && scan.next() && scan.start < text.length) {
    if (scan.end === taken) continue;
    addPiece(realm.meter, pieces, text.slice(taken, scan.start));
    scan.addGroups(pieces, 1);
    taken = scan.end;
  }
  addPiece(realm.meter, pieces, text.slice(taken));
  return makeList(realm.meter, pieces);
}

/** A body that takes a pattern, a text and perhaps more. */
function scanning<Extra>(who: string, use: (realm: Realm, scan: Scan, extra: Extra) => Value) {
  const body = (realm: Realm, pattern: Value, text: Value, extra: Extra): Value =>
    use(realm, new Scan(realm, who, pattern, text), extra);
  return (realm: Realm, pattern: Value, text: Value, extra: Extra): Value =>
    patiently(realm, body, pattern, text, extra);
}

const member = (who: string, use: (realm: Realm, scan: Scan) => Value) => takes(who, 2, 2, scanning(who, use));

defineModule("re", () => ({
  match: member("re.match", (_, scan) => (scan.next() ? scan.groups() : null)),
  "match-all": member("re.match-all", matchAll),
  replace: guest(3, guestName("re.replace")),
  split: member("re.split", split),
}));

defineOperations({
  apflMatchAll: scanning("re.replace", matchAll),
  apflSpliceMatches: scanning("re.replace", ({ meter }, scan, results: List) =>
    scan.replaced((result, index) => result.add(textOf(meter, displayText(meter, itemAt(results, index))))),
  ),
  apflReplaceMatches: scanning("re.replace", (realm, scan, template: Value) => {
    const { program } = scan;
    const source = asText(realm, "re.replace", template);
    const parts = parseTemplate(realm.meter, source, program.groupCount, program.names.size > 0);
    return scan.replaced((result) => {
      for (const part of parts) result.add(partText(part, program, scan.text));
    });
  }),
});
