/** https://nodejs.org/api/crypto.html: hashes, secret keys and random values. It is not constant-time. */

import { fillRandom, load } from "../../services.ts";
import { asBuffer, Buffer, inEncoding, isAnyArrayBuffer, toBytes } from "../buffer.module.ts";
import { bytesOf } from "../encodings.module.ts";
import {
  checkInteger,
  checkNumber,
  checkString,
  codedError,
  invalidType,
  outOfRange,
  withLazy,
  withMissing,
} from "../errors.module.ts";
import { withCallback } from "../later.module.ts";
import type { Any, Callback, Options } from "../types.ts";
import { FINISH, Incremental, KeyObject, STEP, secretBytes } from "./incremental.module.ts";

const LARGEST = 2 ** 31 - 1;
const COMMON_HASHES = ["md5", "sha1", "sha224", "sha256", "sha384", "sha512", "sha512-256"];

const common = () => load<Any>("hashes/hashes");
const rare = () => load<typeof import("./rare-hashes.module.ts")>("node/crypto/rare-hashes");
const ciphers = () => load<typeof import("./ciphers.module.ts")>("node/crypto/ciphers");

const invalidDigest = (name: string): Error =>
  codedError(TypeError, "ERR_CRYPTO_INVALID_DIGEST", `Invalid digest: ${name}`);

/** The usual name of a hash, and the module that has it. */
function findHash(given: string, refusal: (name: string) => Error): [string, Any] {
  const name = given
    .toLowerCase()
    .replace(/^(?:rsa|ssl3)-/, "")
    .replace(/^sha2?-(?=1$|\d{3})/, "sha")
    .replace("/", "-");
  if (COMMON_HASHES.includes(name)) return [name, common()];
  if (rare().names.includes(name)) return [name, rare()];
  throw refusal(given);
}

const finalized = (): Error => codedError(Error, "ERR_CRYPTO_HASH_FINALIZED", "Digest already called");

class Hash extends Incremental {
  #state: Any;
  #digest: Uint8Array | undefined;
  #isTaken = false;

  constructor(state: unknown) {
    super();
    this.#state = state;
  }

  [STEP](bytes: Uint8Array): undefined {
    if (this.#digest !== undefined) throw finalized();
    this.#state.update(bytes);
  }

  [FINISH](): Uint8Array {
    this.#digest ??= this.#state.digest();
    return this.#digest as Uint8Array;
  }

  update(data: unknown, encoding?: string): this {
    this[STEP](toBytes("data", data, encoding));
    return this;
  }

  digest(encoding?: string): Any {
    if (this.#isTaken) throw finalized();
    this.#isTaken = true;
    return inEncoding(this[FINISH]().slice(), encoding);
  }

  copy(): Hash {
    if (this.#digest !== undefined) throw finalized();
    return new Hash(this.#state.clone());
  }
}

class Hmac extends Incremental {
  #hash: Hash;

  constructor(state: unknown) {
    super();
    this.#hash = new Hash(state);
  }

  [STEP](bytes: Uint8Array): undefined {
    this.#hash[STEP](bytes);
  }

  [FINISH](): Uint8Array {
    return this.#hash[FINISH]();
  }

  update(data: unknown, encoding?: string): this {
    this.#hash.update(data, encoding);
    return this;
  }

  digest(encoding?: string): Any {
    return this.#hash.digest(encoding);
  }
}

function createHash(algorithm: string, options?: Options): Hash {
  checkString("algorithm", algorithm);
  const [name, module] = findHash(algorithm, () => new Error("Digest method not supported"));
  return new Hash(module.createHash(name, options?.outputLength));
}

function createHmac(algorithm: string, key: unknown, options?: Options): Hmac {
  checkString("hmac", algorithm);
  const bytes = secretBytes("key", key, options?.encoding);
  const [name, module] = findHash(algorithm, (given) => new Error(`Invalid digest: ${given}`));
  return new Hmac(module.createHmac(name, bytes));
}

function pbkdf2Sync(password: unknown, salt: unknown, rounds: number, length: number, digest: string): Buffer {
  checkString("digest", digest);
  const inputs = [secretBytes("password", password), secretBytes("salt", salt)];
  checkInteger("iterations", rounds, 1, LARGEST);
  checkInteger("keylen", length, 0, LARGEST);
  const [name, module] = findHash(digest, invalidDigest);
  return length === 0 ? Buffer.alloc(0) : asBuffer(module.pbkdf2(name, ...inputs, rounds, length));
}

function hkdfSync(digest: string, key: unknown, salt: unknown, info: unknown, length: number): ArrayBuffer {
  checkString("digest", digest);
  const inputs = [secretBytes("ikm", key), secretBytes("salt", salt), secretBytes("info", info)];
  checkInteger("length", length, 0, LARGEST);
  const [name, module] = findHash(digest, invalidDigest);
  return module.hkdf(name, ...inputs, length).slice().buffer;
}

function scryptSync(password: unknown, salt: unknown, length: number, options: Options = {}): Buffer {
  const inputs = [secretBytes("password", password), secretBytes("salt", salt)] as const;
  checkInteger("keylen", length, 0, LARGEST);
  return length === 0 ? Buffer.alloc(0) : asBuffer(rare().scrypt(...inputs, length, options));
}

function binaryBytes(name: string, given: unknown): Uint8Array {
  if (isAnyArrayBuffer(given)) return new Uint8Array(given);
  if (ArrayBuffer.isView(given)) return bytesOf(given);
  throw invalidType(name, "an instance of ArrayBuffer, Buffer, TypedArray, or DataView", given);
}

function timingSafeEqual(first: unknown, second: unknown): boolean {
  const [left, right] = [binaryBytes("buf1", first), binaryBytes("buf2", second)];
  if (left.length !== right.length) {
    throw codedError(RangeError, "ERR_CRYPTO_TIMING_SAFE_EQUAL_LENGTH", "Input buffers must have the same byte length");
  }
  let difference = 0;
  for (let index = 0; index < left.length; index++) difference |= left[index] ^ right[index];
  return difference === 0;
}

function checkSize(name: string, size: number, most: number): void {
  checkNumber(name, size);
  if (!(size >= 0 && size <= most)) throw outOfRange(name, `>= 0 && <= ${most}`, size);
}

function randomFillSync<T>(target: T, offset = 0, size?: number): T {
  const bytes = binaryBytes("buf", target);
  const unit = (target as Any).BYTES_PER_ELEMENT ?? 1;
  checkSize("offset", offset, bytes.length / unit);
  if (size !== undefined) checkSize("size", size, bytes.length / unit - offset);
  fillRandom(bytes.subarray(offset * unit, size === undefined ? undefined : (offset + size) * unit));
  return target;
}

function randomBytes(size: number): Buffer {
  checkSize("size", size, LARGEST);
  return randomFillSync(Buffer.alloc(size));
}

function randomInt(first: number, second?: number): number {
  const [min, max] = second === undefined ? [0, first] : [first, second];
  if (!Number.isSafeInteger(min)) throw invalidType("min", "a safe integer", min);
  if (!Number.isSafeInteger(max)) throw invalidType("max", "a safe integer", max);
  const span = max - min;
  if (span <= 0) throw outOfRange("max", `greater than the value of "min" (${min})`, max);
  if (span >= 2 ** 48) throw outOfRange(second === undefined ? "max" : "max - min", `<= ${2 ** 48 - 1}`, span);
  for (;;) {
    const drawn: number = (randomBytes(6) as Any).readUIntBE(0, 6);
    // What lies past the last whole span would favour small results.
    if (drawn < 2 ** 48 - (2 ** 48 % span)) return min + (drawn % span);
  }
}

function randomUUID(): string {
  const bytes = randomBytes(16);
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

const withOptionalCallback =
  (work: Callback): Callback =>
  (...args) =>
    (typeof args.at(-1) === "function" ? withCallback(work) : work)(...args);

function generateKeySync(type: string, { length }: Options): KeyObject {
  checkString("type", type);
  checkInteger("options.length", length, 8, LARGEST);
  return new KeyObject(randomBytes(length >> 3));
}

const members = {
  Hash,
  Hmac,
  KeyObject,
  createHash,
  createHmac,
  hash: (algorithm: string, data: unknown, encoding = "hex"): Any =>
    createHash(algorithm).update(data).digest(encoding),
  getHashes: (): string[] => [...COMMON_HASHES, ...rare().names].sort(),
  pbkdf2Sync,
  pbkdf2: withCallback(pbkdf2Sync),
  hkdfSync,
  hkdf: withCallback(hkdfSync),
  scryptSync,
  scrypt: withCallback(scryptSync),
  timingSafeEqual,
  randomBytes: withOptionalCallback(randomBytes),
  randomInt: withOptionalCallback(randomInt),
  randomFillSync,
  randomFill: withCallback(randomFillSync),
  randomUUID,
  getRandomValues: (target: Any): unknown => crypto.getRandomValues(target),
  createSecretKey: (key: unknown, encoding?: string) => new KeyObject(secretBytes("key", key, encoding)),
  generateKeySync,
  generateKey: withCallback(generateKeySync),
  createCipheriv: (name: string, key: unknown, iv: unknown, options?: Options) =>
    new (ciphers().Cipheriv)(name, key, iv, options),
  createDecipheriv: (name: string, key: unknown, iv: unknown, options?: Options) =>
    new (ciphers().Decipheriv)(name, key, iv, options),
  getCiphers: (): string[] => [...ciphers().names],
  constants: {
    RSA_PKCS1_PADDING: 1,
    RSA_NO_PADDING: 3,
    RSA_PKCS1_OAEP_PADDING: 4,
    RSA_PKCS1_PSS_PADDING: 6,
    RSA_PSS_SALTLEN_DIGEST: -1,
    RSA_PSS_SALTLEN_MAX_SIGN: -2,
    RSA_PSS_SALTLEN_AUTO: -2,
  },
  getFips: (): number => 0,
};

withLazy(members, {
  webcrypto: () => crypto,
  subtle: () => crypto.subtle,
  Cipheriv: () => ciphers().Cipheriv,
  Decipheriv: () => ciphers().Decipheriv,
});

export default withMissing(
  "crypto",
  members,
  "Certificate Cipher Decipher DiffieHellman DiffieHellmanGroup ECDH Sign Verify X509Certificate argon2? argon2Sync? checkPrime " +
    "checkPrimeSync createDiffieHellman createDiffieHellmanGroup createECDH createPrivateKey createPublicKey " +
    "createSign createVerify decapsulate? diffieHellman encapsulate? generateKeyPair generateKeyPairSync generatePrime " +
    "generatePrimeSync getCipherInfo getCurves getDiffieHellman privateDecrypt privateEncrypt publicDecrypt " +
    "publicEncrypt randomUUIDv7? secureHeapUsed setEngine setFips sign verify",
);
