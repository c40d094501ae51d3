/**
 * https://nodejs.org/api/crypto.html#class-cipheriv, for AES. The package encrypts whole messages, and Node gives output
 * as the input comes. So each call here is a message of whole blocks, which starts where the one before ended.
 */

import { ghash } from "@noble/ciphers/_polyval.js";
import { cbc, ecb } from "@noble/ciphers/aes.js";
import { asBuffer, Buffer, toBytes } from "../buffer.module.ts";
import { bytesOf } from "../encodings.module.ts";
import { checkString, codedError } from "../errors.module.ts";
import { StringDecoder } from "../string-decoder.module.ts";
import type { Any, Options } from "../types.ts";
import { FINISH, Incremental, STEP, secretBytes } from "./incremental.module.ts";

const BLOCK = 16;
const UNPADDED = { disablePadding: true };
const NOTHING = new Uint8Array(0);

export const names = [128, 192, 256].flatMap((bits) =>
  ["cbc", "ctr", "ecb", "gcm"].map((mode) => `aes-${bits}-${mode}`),
);

const joined = (...parts: Uint8Array[]): Uint8Array => bytesOf(Buffer.concat(parts));
const invalidState = (operation: string): Error =>
  codedError(Error, "ERR_CRYPTO_INVALID_STATE", `Invalid state for operation ${operation}`);
const providerError = (code: string, number: string, reason: string): Error =>
  Object.assign(new Error(`error:${number}:Provider routines::${reason}`), {
    library: "Provider routines",
    reason,
    code,
  });

interface Mode {
  step(bytes: Uint8Array): Uint8Array;
  finish(): Uint8Array;
}

/** CBC, or without an `iv` ECB. */
class BlockMode implements Mode {
  isPadded = true;
  #held: Uint8Array = NOTHING;

  constructor(
    private readonly key: Uint8Array,
    private iv: Uint8Array | undefined,
    private readonly encrypts: boolean,
  ) {}

  #convert(input: Uint8Array): Uint8Array {
    if (input.length === 0) return input;
    const cipher = this.iv === undefined ? ecb(this.key, UNPADDED) : cbc(this.key, this.iv, UNPADDED);
    const output = this.encrypts ? cipher.encrypt(input) : cipher.decrypt(input);
    this.iv &&= (this.encrypts ? output : input).slice(-BLOCK);
    return output;
  }

  step(bytes: Uint8Array): Uint8Array {
    const input = joined(this.#held, bytes);
    // The last block may be the one with the padding.
    const rest = input.length % BLOCK || (this.isPadded && !this.encrypts ? Math.min(BLOCK, input.length) : 0);
    this.#held = input.slice(input.length - rest);
    return this.#convert(input.subarray(0, input.length - rest));
  }

  finish(): Uint8Array {
    const missing = BLOCK - this.#held.length;
    if (this.isPadded && this.encrypts) return this.#convert(joined(this.#held, new Uint8Array(missing).fill(missing)));
    if (this.#held.length !== (this.isPadded ? BLOCK : 0)) {
      throw providerError("ERR_OSSL_WRONG_FINAL_BLOCK_LENGTH", "1C80006B", "wrong final block length");
    }
    if (!this.isPadded) return NOTHING;
    const block = this.#convert(this.#held);
    const count = block[BLOCK - 1];
    const isSound = count >= 1 && count <= BLOCK && block.subarray(-count).every((byte) => byte === count);
    if (!isSound) throw providerError("ERR_OSSL_BAD_DECRYPT", "1C800064", "bad decrypt");
    return block.subarray(0, BLOCK - count);
  }
}

/** The last `width` bytes of the counter count, and wrap around. */
class CounterMode implements Mode {
  #unused: Uint8Array = NOTHING;

  constructor(
    private readonly key: Uint8Array,
    private readonly counter: Uint8Array,
    private readonly width: number,
  ) {}

  step(bytes: Uint8Array): Uint8Array {
    const { counter } = this;
    const counters = new Uint8Array(BLOCK * Math.ceil(Math.max(bytes.length - this.#unused.length, 0) / BLOCK));
    for (let at = 0; at < counters.length; at += BLOCK) {
      counters.set(counter, at);
      for (let digit = BLOCK - 1; digit >= BLOCK - this.width && counter[digit]++ === 255; ) digit--;
    }
    const stream = joined(this.#unused, ecb(this.key, UNPADDED).encrypt(counters));
    this.#unused = stream.slice(bytes.length);
    for (let at = 0; at < bytes.length; at++) stream[at] ^= bytes[at];
    return stream.subarray(0, bytes.length);
  }

  finish(): Uint8Array {
    return NOTHING;
  }
}

/** https://doi.org/10.6028/NIST.SP.800-38D */
class GaloisMode implements Mode {
  readonly associated: Uint8Array[] = [];
  tag: Uint8Array | undefined;
  #ciphertext: Uint8Array[] = [];
  #hashKey: Uint8Array;
  #counter: CounterMode;
  #mask: Uint8Array;

  constructor(
    key: Uint8Array,
    iv: Uint8Array,
    private readonly encrypts: boolean,
    readonly tagLength: number | undefined,
  ) {
    this.#hashKey = ecb(key, UNPADDED).encrypt(new Uint8Array(BLOCK));
    this.#counter = new CounterMode(
      key,
      iv.length === 12 ? joined(iv, Uint8Array.of(0, 0, 0, 1)) : this.#hash(NOTHING, iv),
      4,
    );
    this.#mask = this.#counter.step(new Uint8Array(BLOCK));
  }

  #hash(first: Uint8Array, second: Uint8Array): Uint8Array {
    const lengths = new DataView(new ArrayBuffer(BLOCK));
    lengths.setBigUint64(0, BigInt(8 * first.length));
    lengths.setBigUint64(8, BigInt(8 * second.length));
    return ghash.create(this.#hashKey).update(first).update(second).update(bytesOf(lengths)).digest();
  }

  step(bytes: Uint8Array): Uint8Array {
    const output = this.#counter.step(bytes);
    this.#ciphertext.push((this.encrypts ? output : bytes).slice());
    return output;
  }

  finish(): Uint8Array {
    const [associated, ciphertext] = [this.associated, this.#ciphertext].map((parts) => bytesOf(Buffer.concat(parts)));
    const tag = this.#hash(associated, ciphertext).map((byte, at) => byte ^ this.#mask[at]);
    if (this.encrypts) this.tag = tag.subarray(0, this.tagLength);
    else if (this.tag?.reduce((difference, byte, at) => difference | (byte ^ tag[at]), 0) !== 0) {
      throw new Error("Unsupported state or unable to authenticate data");
    }
    return NOTHING;
  }
}

function checkTagLength(length: number, required = length): void {
  if (length === required && [4, 8, 12, 13, 14, 15, 16].includes(length)) return;
  throw codedError(TypeError, "ERR_CRYPTO_INVALID_AUTH_TAG", `Invalid authentication tag length: ${length}`);
}

function modeFor(
  name: string,
  givenKey: unknown,
  givenIv: unknown,
  options: Options | undefined,
  encrypts: boolean,
): Mode {
  checkString("cipher", name);
  const key = secretBytes("key", givenKey, options?.encoding).slice();
  const iv = givenIv === null ? NOTHING : secretBytes("iv", givenIv).slice();
  const [, bits, mode = "cbc"] = /^aes-?(128|192|256)(?:-(cbc|ctr|ecb|gcm))?$/.exec(name.toLowerCase()) ?? [];
  if (bits === undefined)
    throw codedError(
      Error,
      "ERR_CRYPTO_UNKNOWN_CIPHER",
      `Unknown cipher. This sandbox has ${names.join(", ")}, and not ${name}`,
    );
  if (mode === "gcm" ? iv.length === 0 : iv.length !== (mode === "ecb" ? 0 : BLOCK)) {
    throw codedError(TypeError, "ERR_CRYPTO_INVALID_IV", "Invalid initialization vector");
  }
  if (8 * key.length !== +bits) throw codedError(RangeError, "ERR_CRYPTO_INVALID_KEYLEN", "Invalid key length");
  if (mode === "ctr") return new CounterMode(key, iv, BLOCK);
  if (mode !== "gcm") return new BlockMode(key, mode === "cbc" ? iv : undefined, encrypts);
  if (options?.authTagLength !== undefined) checkTagLength(options.authTagLength);
  return new GaloisMode(key, iv, encrypts, options?.authTagLength);
}

function cipherClass(encrypts: boolean) {
  return class extends Incremental {
    #mode: Mode;
    #decoder: Any;
    #isFinished = false;

    constructor(name: string, key: unknown, iv: unknown, options?: Options) {
      super();
      this.#mode = modeFor(name, key, iv, options, encrypts);
    }

    [STEP](bytes: Uint8Array): Uint8Array {
      if (this.#isFinished) throw new Error("Trying to add data in unsupported state");
      return this.#mode.step(bytes);
    }

    [FINISH](): Uint8Array {
      if (this.#isFinished) throw codedError(Error, "ERR_CRYPTO_INVALID_STATE", "Invalid state");
      this.#isFinished = true;
      return this.#mode.finish();
    }

    #output(bytes: Uint8Array, encoding: string | undefined, method: "write" | "end"): Any {
      if (!encoding || encoding === "buffer") return asBuffer(bytes);
      this.#decoder ??= new (StringDecoder as Any)(encoding);
      return this.#decoder[method](bytes);
    }

    #galois(operation: string, isAllowed: boolean): GaloisMode {
      if (!(this.#mode instanceof GaloisMode) || !isAllowed) throw invalidState(operation);
      return this.#mode;
    }

    update(data: unknown, inputEncoding?: string, outputEncoding?: string): Any {
      return this.#output(this[STEP](toBytes("data", data, inputEncoding)), outputEncoding, "write");
    }

    final(outputEncoding?: string): Any {
      return this.#output(this[FINISH](), outputEncoding, "end");
    }

    setAutoPadding(isPadded?: boolean): this {
      if (this.#mode instanceof BlockMode) this.#mode.isPadded = Boolean(isPadded);
      return this;
    }

    setAAD(data: unknown, options?: Options): this {
      this.#galois("setAAD", !this.#isFinished).associated.push(secretBytes("aadbuf", data, options?.encoding).slice());
      return this;
    }

    getAuthTag(): Buffer {
      return Buffer.from(this.#galois("getAuthTag", encrypts && this.#isFinished).tag);
    }

    setAuthTag(tag: unknown, encoding?: string): this {
      const mode = this.#galois("setAuthTag", !encrypts && !this.#isFinished);
      const bytes = secretBytes("buffer", tag, encoding).slice();
      checkTagLength(bytes.length, mode.tagLength);
      mode.tag = bytes;
      return this;
    }
  };
}

export const Cipheriv: Any = Object.defineProperty(cipherClass(true), "name", { value: "Cipheriv" });
export const Decipheriv: Any = Object.defineProperty(cipherClass(false), "name", { value: "Decipheriv" });
