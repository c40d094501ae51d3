import { Bytes, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type GuestString, textOf } from "../../../heap/strings.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { itemAt, type List, makeList } from "../../../objects/apfl/list.ts";
import { displayText } from "../../../objects/apfl/repr.ts";
import { TextBuilder } from "../../../objects/apfl/text-builder.ts";
import { defineOperations, guest } from "../../../objects/js/library/library.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { compilePattern, findEntry } from "../../../regex/compile/cache.ts";
import type { CacheEntry, Program } from "../../../regex/compile/program.ts";
import { Scan } from "../../../regex/match/scan.ts";
import { searchOn } from "../../../regex/match/search.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { ALREADY_PAID, groupText, parseTemplate, partText, type TemplatePart } from "../../../regex/syntax/template.ts";
import { guestName } from "../../compiler/builtins.ts";
import { asString, asText } from "../checks.ts";
import { takes } from "../natives.ts";
import { addPiece } from "./pieces.ts";
import { defineModule } from "./standard.ts";

/** What is made of the matches. Stored in snapshots. */
const enum Use {
  First,
  All,
  Split,
  /** `extra` is a list of their replacements. */
  Splice,
  /** `extra` is a template. */
  Replace,
}

/** A pattern on its way through one text. */
class Matching implements Task {
  mark = 0;
  private scan = new Scan();
  private items: Value[] = [];
  private result: TextBuilder | undefined = undefined;
  /** The matches so far, and the end of the last. */
  private count = 0;
  private taken = 0;
  /** Not stored. */
  template: TemplatePart[] | undefined = undefined;

  constructor(
    private use: Use,
    private source: GuestString,
    private subject: GuestString,
    private extra: Value,
  ) {}

  resume(realm: Realm): Value {
    const { meter } = realm;
    return this.run(
      realm,
      (findEntry(meter, textOf(meter, this.source), Flag.Unicode) as CacheEntry).program as Program,
    );
  }

  run(realm: Realm, program: Program): Value {
    const { meter, runtime } = realm;
    const text = textOf(meter, this.subject);
    if (this.use === Use.Splice || this.use === Use.Replace) {
      this.result ??= new TextBuilder(meter);
      this.result.meter = meter;
    }
    do {
      const found = searchOn(runtime, program, text, false, this.scan);
      if (found === false) return this.finish(meter, text);
      if (found !== true) break;
      if (this.use === Use.First) return makeList(meter, addGroups(meter, [], program, text, 0));
      this.take(meter, program, text);
    } while (!meter.shouldYield());
    return runtime.suspend(realm, this);
  }

  private take(meter: Meter, program: Program, text: string): void {
    const { use, items, result, taken } = this;
    const [start, end] = program.registers;
    const index = this.count++;
    if (use === Use.All) items.push(makeList(meter, addGroups(meter, [], program, text, 0)));
    else if (result === undefined) {
      // https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.split%
      if (end === taken || start === text.length) return;
      addPiece(meter, items, text.slice(taken, start));
      addGroups(meter, items, program, text, 1);
    } else {
      result.add(text.slice(taken, start));
      if (use === Use.Splice) result.add(textOf(meter, displayText(meter, itemAt(this.extra as List, index))));
      else {
        this.template ??= templateOf(ALREADY_PAID, textOf(meter, this.extra as GuestString), program);
        for (const part of this.template) result.add(partText(part, program, text));
      }
    }
    this.taken = end;
  }

  private finish(meter: Meter, text: string): Value {
    const { use, items, result } = this;
    if (use === Use.First) return null;
    const rest = text.slice(this.taken);
    if (use === Use.Split && (text !== "" || this.count === 0)) addPiece(meter, items, rest);
    if (result === undefined) return makeList(meter, items);
    result.add(rest);
    return result.finish();
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (10 + this.items.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.scan, this.result, this.source, this.subject, this.extra]);
    tracer.values(this.items);
  }
}
registerCell(
  "ApflMatching",
  Matching,
  () => new Matching(Use.First, "", "", undefined),
  () => ({
    use: field.number,
    source: field.value,
    subject: field.value,
    extra: field.value,
    scan: field.cell(Scan),
    items: field.values,
    result: field.optional(field.cell(TextBuilder)),
    count: field.number,
    taken: field.number,
  }),
);

function addGroups(meter: Meter, list: Value[], program: Program, text: string, first: number): Value[] {
  meter.charge(2 + program.groupCount);
  for (let group = first; group <= program.groupCount; group++) addPiece(meter, list, groupText(program, text, group));
  return list;
}

const templateOf = (payer: typeof ALREADY_PAID, source: string, { groupCount, names }: Program): TemplatePart[] =>
  parseTemplate(payer, source, groupCount, names.size > 0);

const matching =
  (who: string, use: Use) =>
  (realm: Realm, pattern: Value, subject: Value, extra: Value): Value => {
    const { meter } = realm;
    const source = asString(realm, who, pattern);
    const task = new Matching(use, source, asString(realm, who, subject), extra);
    const program = compilePattern(meter, textOf(meter, source), Flag.Unicode);
    if (typeof program === "string") throw apflError(meter, "value-error", program);
    if (use === Use.Replace) task.template = templateOf(meter, asText(realm, who, extra), program);
    return task.run(realm, program);
  };

const member = (who: string, use: Use) => takes(who, 2, 2, matching(who, use));

defineModule("re", () => ({
  match: member("re.match", Use.First),
  "match-all": member("re.match-all", Use.All),
  replace: guest(3, guestName("re.replace")),
  split: member("re.split", Use.Split),
}));

defineOperations({
  apflMatchAll: matching("re.replace", Use.All),
  apflSpliceMatches: matching("re.replace", Use.Splice),
  apflReplaceMatches: matching("re.replace", Use.Replace),
});
