/** `RegExp.$1` and its kin, which every successful match in the realm sets: https://github.com/tc39/proposal-regexp-legacy-features */

import type { Value } from "../../../heap/cell.ts";
import { Bytes, type Cell, type Tracer } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { GuestString } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { accessor, type Member, type Members } from "../../../objects/js/library/library.ts";
import { toGuestString } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { defineState } from "../../../objects/js/realm/realm-state.ts";
import type { Program } from "../../../regex/compile/program.ts";
import { substring } from "../string/receiver.ts";

const NUMBERED_GROUPS = 9;
/** Where the span of the last group is kept, after those of the match and the numbered ones. */
const LAST_GROUP = NUMBERED_GROUPS + 1;

class LastMatch implements Cell {
  mark = 0;
  string: GuestString = "";
  /** The same, until a script assigns it. */
  input: GuestString = "";
  groupCount = 0;
  spans: number[] = new Array(2 * LAST_GROUP + 2).fill(0);

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (4 + this.spans.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.string);
    tracer.value(this.input);
  }
}
registerCell(
  "LastMatch",
  LastMatch,
  () => new LastMatch(),
  () => ({
    string: field.value,
    input: field.value,
    groupCount: field.number,
    spans: field.list(field.number),
  }),
);

const lastMatch = defineState("lastMatch", LastMatch, () => new LastMatch());

export function rememberMatch(realm: Realm, { registers, groupCount }: Program, string: GuestString): void {
  const last = realm.state(lastMatch);
  const { spans } = last;
  last.string = string;
  last.input = string;
  last.groupCount = groupCount;
  for (let i = 2 * Math.min(groupCount, NUMBERED_GROUPS) + 1; i >= 0; i--) spans[i] = registers[i];
  if (groupCount <= NUMBERED_GROUPS) return;
  spans[2 * LAST_GROUP] = registers[2 * groupCount];
  spans[2 * LAST_GROUP + 1] = registers[2 * groupCount + 1];
}

/** Does work whose matches a script is not to see. */
export function keepingLastMatch<T>(realm: Realm, work: () => T): T {
  const last = realm.state(lastMatch);
  const { string, input, groupCount } = last;
  const spans = [...last.spans];
  try {
    return work();
  } finally {
    Object.assign(last, { string, input, groupCount, spans });
  }
}

const spanOf = ({ spans, groupCount }: LastMatch, group: number): number[] =>
  group > groupCount ? [0, 0] : spans.slice(2 * group, 2 * group + 2);

function lastMatchOf(realm: Realm, receiver: Value): LastMatch {
  if (receiver === realm.intrinsic("RegExp")) return realm.state(lastMatch);
  throw realm.typeError(messages.wrongReceiver("RegExp.$1 or its kin", describe(receiver)));
}

const part = (choose: (last: LastMatch) => number[]): Member =>
  accessor((realm, receiver) => {
    const last = lastMatchOf(realm, receiver);
    const [start, end] = choose(last);
    return substring(realm, last.string, start, end);
  });

export function legacyStatics(): Members {
  const input = accessor(
    (realm, receiver) => lastMatchOf(realm, receiver).input,
    (realm, receiver, value) => {
      lastMatchOf(realm, receiver).input = toGuestString(realm, value);
      return undefined;
    },
  );
  const match = part((last) => spanOf(last, 0));
  const lastParen = part((last) =>
    last.groupCount === 0 ? [0, 0] : spanOf(last, Math.min(last.groupCount, LAST_GROUP)),
  );
  const leftContext = part((last) => [0, last.spans[0]]);
  const rightContext = part((last) => [last.spans[1], last.string.length]);
  const members: Members = { input, lastMatch: match, lastParen, leftContext, rightContext };
  Object.assign(members, { $_: input, "$&": match, "$+": lastParen, "$`": leftContext, "$'": rightContext });
  for (let group = 1; group <= NUMBERED_GROUPS; group++) members[`$${group}`] = part((last) => spanOf(last, group));
  return members;
}
