/**
 * The natives that version 1 needs and the live code has dropped or changed. An operation goes in the table under its
 * old name. A message or a native closure is defined here as anywhere, with `defineMessages` or `defineClosure`.
 */

import { defineObject, functionMembers, type Native } from "../../objects/js/library/library.ts";
import type { Release } from "../release.ts";

export const operations: Release["operations"] = () => ({});

/** `RegExp.$1` and its kin had setters that did nothing. */
const WITH_IDLE_SETTER = "lastMatch lastParen leftContext rightContext $& $+ $` $' $1 $2 $3 $4 $5 $6 $7 $8 $9".split(
  " ",
);
const idleSetter: Native = { name: undefined, variadic: false, call: () => undefined, construct: undefined };

for (const label of WITH_IDLE_SETTER) {
  defineObject(`RegExp.${label}#set`, () => ({ body: idleSetter, members: functionMembers(1, `set ${label}`) }));
}

export const formerMember: Release["formerMember"] = (name, member) =>
  member.kind === "accessor" && WITH_IDLE_SETTER.some((label) => name === `RegExp.${label}`)
    ? { ...member, setter: idleSetter }
    : member;
