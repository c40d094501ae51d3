import { Bytes, blank, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { sliceOf } from "../../../heap/host-strings.ts";
import { type GuestString, isString, textOf } from "../../../heap/strings.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import { toLength } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import type { Program } from "../../../regex/compile/program.ts";
import { Scan } from "../../../regex/match/scan.ts";
import { searchOn } from "../../../regex/match/search.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { ALREADY_PAID, parseTemplate, partText, type TemplatePart } from "../../../regex/syntax/template.ts";
import { Replacement } from "../string/replacement.ts";
import { TextBuilder } from "../string/text-builder.ts";
import { setLastIndex } from "./exec.ts";
import { rememberMatch } from "./legacy.ts";
import { dataOf, RegExpData } from "./regexp-data.ts";

/** replace for a RegExp that `isUntouched`, with a string or a function. A native must return the result at once. */
export function replaceUntouched(realm: Realm, regexp: JsObject, string: GuestString, replacement: Value): Value {
  const data = dataOf(regexp);
  const scan = new Scan();
  if (data.flags & Flag.Global) regexp.s0 = 0;
  else if (data.flags & Flag.Sticky) scan.from = toLength(realm, regexp.s0);
  return new Replace(regexp, data, string, replacement, scan).resume(realm);
}

class Replace implements Task {
  mark = 0;
  /** From the first match on, one of the two is there: for a string, or for a function. */
  private builder: TextBuilder | undefined = undefined;
  private calls: Replacement | undefined = undefined;
  private copied = 0;
  /** Not stored. */
  private template: TemplatePart[] | undefined = undefined;

  constructor(
    private regexp: JsObject,
    private data: RegExpData,
    private string: GuestString,
    private replacement: Value,
    private scan: Scan,
  ) {}

  resume(realm: Realm): Value {
    const { meter, runtime } = realm;
    const { data, string } = this;
    const program = data.program(realm);
    const text = textOf(meter, string);
    const sticky = (data.flags & Flag.Sticky) !== 0;
    do {
      const found = searchOn(runtime, program, text, sticky, this.scan);
      if (found === true) this.take(realm, program, text);
      else if (found !== false) break;
      if (data.flags & Flag.Global) {
        if (found) continue;
      } else if (sticky) setLastIndex(realm, this.regexp, this.copied);
      if (this.calls !== undefined) return this.calls.run(realm, this.replacement);
      return this.builder?.finishWithRest(realm, string, this.copied) ?? string;
    } while (!meter.shouldYield());
    return runtime.suspend(realm, this);
  }

  private take(realm: Realm, program: Program, text: string): void {
    const { meter } = realm;
    const { registers, groupCount } = program;
    const { string, replacement } = this;
    rememberMatch(realm, program, string);
    if (isString(replacement)) {
      const payer = this.builder === undefined ? meter : ALREADY_PAID;
      this.template ??= parseTemplate(payer, textOf(meter, replacement), groupCount, program.names.size > 0);
      this.builder ??= new TextBuilder();
      const { builder, template } = this;
      meter.charge(1 + template.length);
      builder.add(realm, sliceOf(text, this.copied, registers[0]));
      for (let i = 0; i < template.length; i++) builder.add(realm, partText(template[i], program, text));
    } else {
      this.calls ??= new Replacement(string, program.names.size > 0 ? this.data : undefined, new TextBuilder());
      this.calls.note(realm, registers, groupCount);
    }
    this.copied = registers[1];
  }

  bytes(): number {
    return Bytes.Cell + 9 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.regexp, this.data, this.string, this.replacement, this.scan, this.builder, this.calls]);
  }
}
registerCell(
  "RegExpReplace",
  Replace,
  () => new Replace(blank, blank, "", "", blank),
  () => ({
    regexp: field.cell(JsObject),
    data: field.cell(RegExpData),
    string: field.value,
    replacement: field.value,
    scan: field.cell(Scan),
    builder: field.optional(field.cell(TextBuilder)),
    calls: field.optional(field.cell(Replacement)),
    copied: field.number,
  }),
);
