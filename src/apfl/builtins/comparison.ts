import { Op } from "../../bytecode/opcodes.ts";
import type { Value } from "../../heap/cell.ts";
import { equal } from "../../objects/apfl/equality.ts";
import { compare } from "../../objects/apfl/ordering.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { wrongType } from "./checks.ts";
import type { FixedBuiltins, Variadic, VariadicBuiltins } from "./natives.ts";
import { defineHotOperations } from "./operations/shortcuts.ts";

const ARITHMETIC: Record<number, string> = {
  [Op.Add]: "+",
  [Op.Subtract]: "-",
  [Op.Multiply]: "*",
  [Op.Divide]: "/",
  [Op.Power]: "**",
  [Op.Negate]: "-",
  [Op.Increment]: "++",
  [Op.Decrement]: "--",
};

/** What the machine's operators do with anything but numbers. */
function apflOperator(realm: Realm, op: number, left: Value, right: Value): boolean {
  if (op < Op.Less) throw wrongType(realm, ARITHMETIC[op], "a number", typeof left === "number" ? right : left);
  const order = compare(realm.meter, left, right);
  if (op === Op.Less) return order < 0;
  if (op === Op.LessOrEqual) return order <= 0;
  return op === Op.Greater ? order > 0 : order >= 0;
}

export const isLess = ({ meter }: Realm, a: Value, b: Value): boolean =>
  typeof a === "number" && typeof b === "number" ? a < b : compare(meter, a, b) < 0;

const apflMin = (realm: Realm, a: Value, b: Value): Value => (isLess(realm, b, a) ? b : a);
const apflMax = (realm: Realm, a: Value, b: Value): Value => (isLess(realm, a, b) ? b : a);

defineHotOperations({
  apflOperator,
  apflMin,
  apflMax,
  apflEqual: (realm, a: Value, b: Value) => equal(realm.meter, a, b),
});

/** Goes on after a false result, so that a value that cannot be ordered is an error wherever it stands. */
const ordered =
  (op: number): Variadic =>
  (realm, args) => {
    let holds = true;
    for (let i = 1; i < args.length; i++) holds = apflOperator(realm, op, args[i - 1], args[i]) && holds;
    return holds;
  };

export const comparison = {
  "!=": (realm, a, b) => !equal(realm.meter, a, b),
} satisfies FixedBuiltins;

export const variadicComparison = {
  "==": ({ meter }, args) => args.every((value, i) => i === 0 || equal(meter, args[i - 1], value)),
  "<": ordered(Op.Less),
  "<=": ordered(Op.LessOrEqual),
  ">": ordered(Op.Greater),
  ">=": ordered(Op.GreaterOrEqual),
  min: (realm, args) => args.reduce((a, b) => apflMin(realm, a, b)),
  max: (realm, args) => args.reduce((a, b) => apflMax(realm, a, b)),
} satisfies VariadicBuiltins;
