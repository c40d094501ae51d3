/** Turns the bodies of apfl's natives into rows of the library, which check the number of arguments. */

import type { Value } from "../../heap/cell.ts";
import { type Member, method, variadic } from "../../objects/js/library/library.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { fixedBuiltins, variadicBuiltins } from "../compiler/builtins.ts";
import { wrongCount } from "./checks.ts";

/** An optional argument that was left out is undefined. */
export type Fixed = (realm: Realm, first: Value, second: Value, third: Value) => Value;
export type Variadic = (realm: Realm, args: Value[]) => Value;

export type FixedBuiltins = Partial<Record<keyof typeof fixedBuiltins, Fixed>>;
export type VariadicBuiltins = Partial<Record<keyof typeof variadicBuiltins, Variadic>>;

export function takes(name: string, least: number, most: number, body: Fixed): Member {
  return method(least, (realm, _receiver, a, b, c, d) => {
    const count = b === undefined ? (a === undefined ? 0 : 1) : c === undefined ? 2 : d === undefined ? 3 : 4;
    if (count < least || count > most) throw wrongCount(realm, name, least, most, count);
    return body(realm, a, b, c);
  });
}

export function takesAtLeast(name: string, least: number, body: Variadic): Member {
  return variadic(least, (realm, _receiver, args) => {
    if (args.length < least) throw wrongCount(realm, name, least, Infinity, args.length);
    realm.meter.charge(args.length / 2);
    return body(realm, args);
  });
}
