/** https://w3c.github.io/webcrypto/#cryptokey-interface */

import { defineInterface } from "../services.ts";
import {
  CLONE,
  INSPECT,
  type Inspecting,
  illegalConstructor,
  isObject,
  membersOf,
  show,
  wrongType,
} from "../webidl.ts";
import type { Key } from "./provider.ts";

export interface UsableKey extends Key {
  readonly extractable: boolean;
  readonly usages: readonly string[];
}

const MAKING = {};

export let keyOf: (value: unknown, what: string) => UsableKey;

export class CryptoKey {
  readonly #key: UsableKey;
  /** A script may change these copies. */
  #algorithm: object | undefined;
  #usages: string[] | undefined;

  constructor(...[token, key]: unknown[]) {
    if (token !== MAKING) throw illegalConstructor();
    this.#key = key as UsableKey;
  }

  static {
    keyOf = (value, what) => {
      if (isObject(value) && #key in value) return value.#key;
      throw wrongType(what, "a CryptoKey");
    };
  }

  get type(): string {
    return this.#key.type;
  }

  get extractable(): boolean {
    return this.#key.extractable;
  }

  get algorithm(): object {
    this.#algorithm ??= structuredClone(this.#key.algorithm) as object;
    return this.#algorithm;
  }

  get usages(): string[] {
    this.#usages ??= [...this.#key.usages];
    return this.#usages;
  }

  [CLONE](): CryptoKey {
    return makeKey(this.#key);
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, "type extractable algorithm usages"), how);
  }
}
defineInterface(CryptoKey);

export const makeKey = (key: UsableKey): CryptoKey => new CryptoKey(MAKING, key);
