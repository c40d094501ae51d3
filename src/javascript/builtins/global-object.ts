import { constant, defineGlobals } from "../../objects/js/library/library.ts";
import "../../runtime/libraries/globals.ts";

// https://tc39.es/ecma262/#sec-value-properties-of-the-global-object. Each family of built-ins adds its own names.
defineGlobals(() => ({ Infinity: constant(Infinity), NaN: constant(NaN), undefined: constant(undefined) }));
