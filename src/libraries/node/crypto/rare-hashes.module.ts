/** The hashes that the web's `crypto` lacks, with the same functions as its module has, and scrypt. */

import { blake2b, blake2s } from "@noble/hashes/blake2.js";
import { hkdf as deriveByHkdf } from "@noble/hashes/hkdf.js";
import { hmac } from "@noble/hashes/hmac.js";
import { ripemd160 } from "@noble/hashes/legacy.js";
import { pbkdf2 as deriveByPbkdf2 } from "@noble/hashes/pbkdf2.js";
import { scrypt as deriveByScrypt } from "@noble/hashes/scrypt.js";
import { sha3_224, sha3_256, sha3_384, sha3_512, shake128, shake256 } from "@noble/hashes/sha3.js";
import { codedError } from "../errors.module.ts";
import type { Any, Options } from "../types.ts";

const HASHES: Record<string, Any> = {
  blake2b512: blake2b,
  blake2s256: blake2s,
  ripemd160,
  rmd160: ripemd160,
  "sha3-224": sha3_224,
  "sha3-256": sha3_256,
  "sha3-384": sha3_384,
  "sha3-512": sha3_512,
  shake128,
  shake256,
};

export const names = Object.keys(HASHES);

export const createHash = (name: string, dkLen?: number): unknown =>
  name.startsWith("shake") ? HASHES[name].create({ dkLen }) : HASHES[name].create();

export const createHmac = (name: string, key: Uint8Array): unknown => hmac.create(HASHES[name], key);

export const pbkdf2 = (name: string, password: Uint8Array, salt: Uint8Array, c: number, dkLen: number): Uint8Array =>
  deriveByPbkdf2(HASHES[name], password, salt, { c, dkLen });

export const hkdf = (name: string, key: Uint8Array, salt: Uint8Array, info: Uint8Array, length: number): Uint8Array =>
  deriveByHkdf(HASHES[name], key, salt, info, length);

export function scrypt(password: Uint8Array, salt: Uint8Array, dkLen: number, options: Options): Uint8Array {
  const N = options.N || options.cost || 16384;
  const r = options.r || options.blockSize || 8;
  const p = options.p || options.parallelization || 1;
  const maxmem = options.maxmem || 32 * 2 ** 20;
  const isPowerOfTwo = N > 1 && (N & (N - 1)) === 0;
  if (!isPowerOfTwo || 128 * r * (N + p + 2) > maxmem) {
    const reason = isPowerOfTwo ? ": memory limit exceeded" : "";
    throw codedError(RangeError, "ERR_CRYPTO_INVALID_SCRYPT_PARAMS", `Invalid scrypt params${reason}`);
  }
  return deriveByScrypt(password, salt, { N, r, p, dkLen, maxmem });
}
