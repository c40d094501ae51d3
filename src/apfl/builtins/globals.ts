/** Enters apfl's built-ins in the library. Each becomes an object of a realm when a script first needs it as a value. */

import { defineObject, guest, leaf, type Members } from "../../objects/js/library/library.ts";
import {
  fixedBuiltins,
  guestBuiltins,
  guestName,
  intrinsicName,
  lateBuiltins,
  variadicBuiltins,
} from "../compiler/builtins.ts";
import { arithmetic, variadicArithmetic } from "./arithmetic.ts";
import { codeBuiltins } from "./code.ts";
import { collections } from "./collections.ts";
import { comparison, variadicComparison } from "./comparison.ts";
import { dicts, variadicDicts } from "./dicts.ts";
import { lists, variadicLists } from "./lists.ts";
import { type FixedBuiltins, takes, takesAtLeast, type VariadicBuiltins } from "./natives.ts";
import { defineHotOperations } from "./operations/shortcuts.ts";
import { texts, variadicTexts } from "./text.ts";
import { types } from "./types.ts";

const fixed: Required<FixedBuiltins> = {
  ...arithmetic,
  ...comparison,
  ...types,
  ...collections,
  ...lists,
  ...dicts,
  ...texts,
  ...codeBuiltins,
};

const variadics: Required<VariadicBuiltins> = {
  ...variadicArithmetic,
  ...variadicComparison,
  ...variadicLists,
  ...variadicDicts,
  ...variadicTexts,
};

const neverRaises = (name: string): boolean => name.startsWith("is-") || ["not", "type", "identity"].includes(name);

defineHotOperations(
  Object.fromEntries(
    Object.entries(fixed).map(([name, body]) => [intrinsicName(name), neverRaises(name) ? leaf(body) : body]),
  ),
);

defineObject("apfl", () => {
  const members: Members = {};
  for (const [name, [least, most]] of Object.entries(fixedBuiltins)) {
    members[name] = takes(name, least, most, fixed[name as keyof typeof fixed]);
  }
  for (const [name, least] of Object.entries(variadicBuiltins)) {
    members[name] = takesAtLeast(name, least, variadics[name as keyof typeof variadics]);
  }
  for (const name of [...guestBuiltins, ...lateBuiltins]) members[name] = guest(0, guestName(name));
  return { members };
});
