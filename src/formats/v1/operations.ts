/**
 * The natives that version 1 needs and the live code has dropped or changed. An operation goes in the table under its
 * old name. A message or a native closure is defined here as anywhere, with `defineMessages` or `defineClosure`.
 */

import { defineObject, functionMembers } from "../../objects/js/library/library.ts";
import type { Release } from "../release.ts";

export const operations: Release["operations"] = () => ({});

// `RegExp.$1` and its kin had setters that did nothing.
for (const name of "lastMatch lastParen leftContext rightContext $& $+ $` $' $1 $2 $3 $4 $5 $6 $7 $8 $9".split(" ")) {
  defineObject(`RegExp.${name}#set`, () => ({
    body: { name: undefined, variadic: false, call: () => undefined, construct: undefined },
    members: functionMembers(1, `set ${name}`),
  }));
}
