/**
 * Host functions that make compiled code from its constants. Sandboxes share them by their text, and with them all that
 * V8 has learned and optimised. The cache holds no guest data, and has a cap of its own.
 */

import { Unsuitable } from "./structure.ts";

export type Factory = (...constants: unknown[]) => unknown;

/** The host hashes a key of over 16,383 characters by its length alone. At most 256 of those fit, so few can collide. */
const MAX_CACHED_CHARACTERS = 2 ** 22;

interface Shared {
  /** Functions of one sandbox that have the same text get one each, or V8 would mix what it learns about them. */
  readonly copies: Factory[];
}

const cache = new Map<string, Shared>();
let cachedCharacters = 0;
let serial = 0;
let isAllowed: boolean | undefined;

export const factoriesMade = (): number => serial;

export function mayGenerateCode(): boolean {
  try {
    isAllowed ??= new Function("return true")();
  } catch {
    isAllowed = false;
  }
  return isAllowed === true;
}

/** The number keeps V8's own cache from sharing it. */
export function ownFactory(text: string, constantCount: number): Factory {
  const names = Array.from({ length: constantCount }, (_, i) => `,k${i}`);
  try {
    return new Function(`m,M,X,D,U${names.join("")}`, `"use strict";${text}//${serial++}`) as Factory;
  } catch (error) {
    // Cloudflare Workers allow it at start-up alone.
    if (!(error instanceof EvalError)) throw error;
    isAllowed = false;
    throw new Unsuitable();
  }
}

/** One sandbox's use of the cache. */
export class Factories {
  private readonly taken = new WeakMap<Shared, number>();

  /** `isShared` tells whether another sandbox has used it, which makes V8's code for it less special. */
  take(text: string, constantCount: number): { factory: Factory; isShared: boolean } {
    const key = `${constantCount} ${text}`;
    const shared = cache.get(key) ?? { copies: [] };
    const index = this.taken.get(shared) ?? 0;
    this.taken.set(shared, index + 1);
    if (index < shared.copies.length) return { factory: shared.copies[index], isShared: true };
    const factory = ownFactory(text, constantCount);
    shared.copies.push(factory);
    cache.set(key, shared);
    cachedCharacters += key.length;
    for (const [oldKey, old] of cache) {
      if (cachedCharacters <= MAX_CACHED_CHARACTERS) break;
      cachedCharacters -= oldKey.length * old.copies.length;
      cache.delete(oldKey);
    }
    return { factory, isShared: false };
  }
}
