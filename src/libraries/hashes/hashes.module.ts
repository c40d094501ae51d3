/** Hashes and what is built on them, from @noble/hashes, for `crypto.subtle` and Node's `crypto`. */

import { hkdf as nobleHkdf } from "@noble/hashes/hkdf.js";
import { hmac } from "@noble/hashes/hmac.js";
import { pbkdf2 as noblePbkdf2 } from "@noble/hashes/pbkdf2.js";
import type { CHash } from "@noble/hashes/utils.js";
import { load } from "../services.ts";

export type HashName = "md5" | "sha1" | "sha224" | "sha256" | "sha384" | "sha512" | "sha512-256";

function hashNamed(name: HashName): CHash {
  type Family = Record<string, CHash>;
  if (name === "md5" || name === "sha1") return load<Family>("hashes/legacy")[name];
  if (name === "sha224" || name === "sha256") return load<Family>("hashes/sha256")[name];
  return load<Family>("hashes/sha512")[name.replace("-", "_")];
}

export const createHash = (name: HashName) => hashNamed(name).create();

export const createHmac = (name: HashName, key: Uint8Array) => hmac.create(hashNamed(name), key);

export const pbkdf2 = (name: HashName, password: Uint8Array, salt: Uint8Array, rounds: number, length: number) =>
  length === 0 ? new Uint8Array(0) : noblePbkdf2(hashNamed(name), password, salt, { c: rounds, dkLen: length });

export const hkdf = (name: HashName, key: Uint8Array, salt: Uint8Array, info: Uint8Array, length: number) =>
  nobleHkdf(hashNamed(name), key, salt, info, length);
