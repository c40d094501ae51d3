/** https://w3c.github.io/webcrypto/#crypto-interface */

import { defineInterface, fillRandom, load } from "../services.ts";
import { type Any, illegalConstructor, needArguments, wrongType } from "../webidl.ts";

const MAX_RANDOM_BYTES = 65_536;

const typedArrayName = Reflect.getOwnPropertyDescriptor(Object.getPrototypeOf(Int8Array.prototype), Symbol.toStringTag)
  ?.get as () => string | undefined;

export class Crypto {
  constructor() {
    throw illegalConstructor();
  }

  get subtle(): object {
    return load<typeof import("../subtle/subtle.module.ts")>("subtle/subtle").subtle;
  }

  getRandomValues(array: Any): ArrayBufferView {
    needArguments("crypto.getRandomValues", 1, arguments.length);
    if (!ArrayBuffer.isView(array)) throw wrongType("The array", "a typed array of integers");
    if (!/int/i.test(Reflect.apply(typedArrayName, array, []) ?? "")) {
      throw new DOMException("The array must be a typed array of integers", "TypeMismatchError");
    }
    if (array.byteLength <= MAX_RANDOM_BYTES) return fillRandom(array);
    throw new QuotaExceededError(`At most ${MAX_RANDOM_BYTES} bytes can be filled at once, not ${array.byteLength}`);
  }

  randomUUID(): string {
    const bytes = fillRandom(new Uint8Array(16));
    bytes[6] = (bytes[6] & 0x0f) | 0x40;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    const hex: string = (bytes as Any).toHex();
    return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
  }
}
defineInterface(Crypto);

export const crypto: Crypto = Object.create(Crypto.prototype);

declare const QuotaExceededError: new (message: string) => Error;
