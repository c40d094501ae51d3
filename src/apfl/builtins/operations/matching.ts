/** The questions that patterns ask, and the errors of calls and matches. */

import type { Value } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type GuestString, textOf } from "../../../heap/strings.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { itemAt, List, makeList } from "../../../objects/apfl/list.ts";
import { sublist } from "../../../objects/apfl/list-edits.ts";
import { PairCell } from "../../../objects/apfl/pair.ts";
import { briefly } from "../../../objects/apfl/repr.ts";
import { leaf } from "../../../objects/js/library/library.ts";
import { AS_HANDLER } from "../../compiler/builtins.ts";
import { asFunction, asList, asString, describe } from "../checks.ts";
import { defineHotOperations } from "./shortcuts.ts";

function argumentsText(meter: Meter, given: List | number): string {
  if (given instanceof List) return `(${briefly(meter, given).slice(1).replace(/]$/, "")})`;
  return given === 0 ? "any arguments" : `more than ${given} argument${given === 1 ? "" : "s"}`;
}

defineHotOperations({
  apflListLength: leaf((_, value: Value) => (value instanceof List ? value.length : -1)),
  apflItem: leaf((_, list: List, index: number) => itemAt(list, index)),
  apflMiddle: leaf(({ meter }, list: List, before: number, after: number) =>
    sublist(meter, list, before, list.length - after),
  ),
  apflLeft: leaf((_, value: Value) => (value instanceof PairCell ? value.left : undefined)),
  apflRight: leaf((_, pair: PairCell) => pair.right),

  /** The arguments that a function has seen, or if there are more than any clause takes, the most that one does. */
  apflGiven: ({ meter }, ...parameters: Value[]) =>
    parameters.includes(undefined)
      ? makeList(meter, parameters.slice(0, parameters.indexOf(undefined)))
      : parameters.length - 1,
  /** The receiver is undefined if the caller is in the trace, else the place of a tail call or empty. */
  apflMismatch({ meter }, name: GuestString, clauses: string, given: List | number, receiver: Value) {
    if (receiver === AS_HANDLER) return undefined;
    const subject = name === "" ? "the function" : `\`${textOf(meter, name)}\``;
    const place = typeof receiver === "string" && receiver !== "" ? `, in the tail call at ${receiver}` : "";
    const problem = `no clause of ${subject} accepts ${argumentsText(meter, given)}${place}`;
    const error = apflError(meter, "match-error", `${problem}; clauses: ${clauses}`);
    error.blamesCaller = receiver === undefined;
    throw error;
  },
  apflMisuse({ meter }, name: string, clauses: string) {
    throw apflError(meter, "type-error", `wrong number of arguments for \`${name}\`, which takes: ${clauses}`);
  },
  apflUnmatched({ meter }, value: Value) {
    throw apflError(meter, "match-error", `${briefly(meter, value)} does not match the pattern`);
  },

  apflNotCallable(realm, value: Value) {
    throw apflError(realm.meter, "type-error", `only a function can be called, but this is ${describe(realm, value)}`);
  },
  apflTooDeep({ meter }) {
    throw apflError(meter, "depth-error", "calls are nested too deep");
  },
  apflCheckFunction: asFunction,
  apflCheckList: asList,
  apflCheckText: asString,
});
