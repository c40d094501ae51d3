/** What hashes and ciphers share: keys, and being streams only when they are used as such. */

import { load } from "../../services.ts";
import { asBuffer, type Buffer, isAnyArrayBuffer, toBytes } from "../buffer.module.ts";
import { unsupported } from "../errors.module.ts";
import type { Any, Callback, Options } from "../types.ts";

/** Only secret keys. */
export class KeyObject {
  #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes.slice();
  }

  get type(): string {
    return "secret";
  }

  get symmetricKeySize(): number {
    return this.#bytes.length;
  }

  get [Symbol.toStringTag](): string {
    return "KeyObject";
  }

  export({ format }: Options = {}): Any {
    const copy = asBuffer(this.#bytes.slice());
    return format === "jwk" ? { kty: "oct", k: copy.toString("base64url") } : copy;
  }

  equals(other: KeyObject): boolean {
    return (this.export() as Buffer).equals(other.#bytes);
  }
}

/** A key, password or salt. */
export function secretBytes(name: string, given: Any, encoding?: string): Uint8Array {
  if (given instanceof KeyObject) return toBytes(name, given.export());
  if (given?.[Symbol.toStringTag] === "CryptoKey") throw unsupported("A CryptoKey outside crypto.subtle");
  return isAnyArrayBuffer(given) ? new Uint8Array(given) : toBytes(name, given, encoding);
}

/** The methods of its subclass that take the next bytes and end the work. Each may give bytes. */
export const STEP = Symbol("step");
export const FINISH = Symbol("finish");

/**
 * Most scripts only call `update`, and should not wait for the streams to load. So an instance becomes a Transform when
 * the first member of one is read.
 */
export abstract class Incremental {
  abstract [STEP](bytes: Uint8Array): Uint8Array | undefined;
  abstract [FINISH](): Uint8Array;
}

function becomeStream(target: Incremental & Options): void {
  const { Transform } = load<Any>("node/stream/stream");
  const attempt = (work: () => Uint8Array | undefined, done: Callback): void => {
    let bytes: Uint8Array | undefined;
    try {
      bytes = work();
    } catch (error) {
      return void done(error);
    }
    done(null, bytes?.length ? asBuffer(bytes) : undefined);
  };
  const own = Object.getPrototypeOf(target);
  // The class's own members now stand in front of a Transform's.
  Object.setPrototypeOf(target, Object.create(Transform.prototype, Object.getOwnPropertyDescriptors(own)));
  Transform.call(target, {
    transform: (chunk: Uint8Array, _encoding: string, done: Callback) => attempt(() => target[STEP](chunk), done),
    flush: (done: Callback) => attempt(() => target[FINISH](), done),
  });
}

const OF_A_STREAM =
  "_readableState _writableState addListener cork destroy emit end on once pause pipe read readable resume " +
  "setDefaultEncoding setEncoding toArray writable write";

for (const name of [...OF_A_STREAM.split(" "), Symbol.asyncIterator]) {
  Object.defineProperty(Incremental.prototype, name, {
    get() {
      if (Object.hasOwn(this, "constructor")) return undefined;
      becomeStream(this);
      return this[name];
    },
  });
}
