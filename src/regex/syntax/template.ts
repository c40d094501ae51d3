/** Replacement templates: https://tc39.es/ecma262/#sec-getsubstitution */

import { indexIn, lengthOf, sliceOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import type { Program } from "../compile/program.ts";

export const BEFORE_MATCH = -1;
export const AFTER_MATCH = -2;
const PART_BYTES = 48;

/** Plain text; the number of a group, or one of the two constants above; or the name of a group. */
export type TemplatePart = string | number | { readonly name: string };

const digitAt = (text: string, at: number): number => (text[at] >= "0" && text[at] <= "9" ? Number(text[at]) : -1);

type Payer = Pick<Meter, "charge" | "chargeText" | "allocate">;

/** For a template that is parsed again after a restore. */
export const ALREADY_PAID: Payer = { charge() {}, chargeText() {}, allocate() {} };

export function parseTemplate(meter: Payer, template: string, groupCount: number, hasNames: boolean): TemplatePart[] {
  meter.chargeText(lengthOf(template));
  if (indexIn(template, "$", 0) < 0) return [template];
  const parts: TemplatePart[] = [];
  const lastAngle = hasNames ? template.lastIndexOf(">") : -1;
  let taken = 0;
  for (let at = template.indexOf("$"); at >= 0; at = template.indexOf("$", Math.max(at + 1, taken))) {
    meter.charge(1);
    const sign = template[at + 1];
    let end = at + 2;
    let part: TemplatePart;
    if (sign === "$") part = "$";
    else if (sign === "&") part = 0;
    else if (sign === "`") part = BEFORE_MATCH;
    else if (sign === "'") part = AFTER_MATCH;
    else if (sign === "<" && lastAngle > at) {
      end = template.indexOf(">", at) + 1;
      part = { name: template.slice(at + 2, end - 1) };
    } else {
      part = digitAt(template, at + 1);
      const second = digitAt(template, end);
      if (part >= 0 && second >= 0 && 10 * part + second <= groupCount) {
        part = 10 * part + second;
        end++;
      }
      if (part < 1 || part > groupCount) continue;
    }
    meter.allocate(PART_BYTES);
    if (at > taken) parts.push(template.slice(taken, at));
    parts.push(part);
    taken = end;
  }
  if (taken < template.length) parts.push(template.slice(taken));
  return parts;
}

/** A host slice with the text of a group of the latest match, or undefined if it took no part. */
export function groupText({ registers }: Program, text: string, group: number): string | undefined {
  const end = registers[2 * group + 1];
  return end < 0 ? undefined : sliceOf(text, registers[2 * group], end);
}

/** The group of this name that took part in the latest match, or else any. */
export function groupOf({ registers }: Program, groups: readonly number[]): number {
  for (const group of groups) if (registers[2 * group + 1] >= 0) return group;
  return groups[0];
}

/** What a part of a template stands for in the latest match. */
export function partText(part: TemplatePart, program: Program, text: string): string {
  if (typeof part === "string") return part;
  if (part === BEFORE_MATCH) return text.slice(0, program.registers[0]);
  if (part === AFTER_MATCH) return text.slice(program.registers[1]);
  if (typeof part === "number") return groupText(program, text, part) ?? "";
  const groups = program.names.get(part.name);
  return groups === undefined ? "" : (groupText(program, text, groupOf(program, groups)) ?? "");
}
