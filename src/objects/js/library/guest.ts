/**
 * Types for `.guest.ts` files, whose top-level functions the build compiles to bytecode one by one. Nothing here
 * exists when they run: the compiler turns these forms into instructions, and any other free name into an intrinsic.
 */

import type { WellKnownName } from "../../../heap/symbols.ts";

/** Any guest value, as a script sees it. */
// biome-ignore lint/suspicious/noExplicitAny: guest code is as dynamic as the scripts that it serves
export type Any = any;

/** Names a table of operations, which guest code calls without the realm. */
export declare function inGuest<T>(operations: T): { readonly [Name in keyof T]: (...args: Any[]) => Any };

export declare function call(callee: Any, receiver: Any, ...args: Any[]): Any;
/** `args` is a dense array that no script has seen. */
export declare function callList(callee: Any, receiver: Any, args: Any[]): Any;
export declare function construct(callee: Any, newTarget: Any, ...args: Any[]): Any;
export declare function constructList(callee: Any, newTarget: Any, args: Any[]): Any;
export declare function isObject(value: Any): boolean;
export declare function isCallable(value: Any): boolean;
export declare function toText(value: Any): string;
export declare function toNumber(value: Any): number;
export declare function toNumeric(value: Any): Any;
export declare function toKey(value: Any): Any;
export declare function defineData(object: Any, key: Any, value: Any): void;
/** Adds to an array literal that no script has seen. */
export declare function append(array: Any[], value: Any): void;
export declare function intrinsic(name: string): Any;
export declare function symbol(name: WellKnownName): Any;
export declare function argumentCount(): number;
/** The mark of a missing value. It must never reach a script. */
export declare function unset(): Any;
export declare function isUnset(value: Any): boolean;
