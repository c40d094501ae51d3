/** The modes of AES, from @noble/ciphers. */

import { ghash } from "@noble/ciphers/_polyval.js";
import { aeskw, cbc, ctr, ecb } from "@noble/ciphers/aes.js";
import { fillRandom } from "../services.ts";
import { concatBytes } from "../webidl.ts";
import {
  attempt,
  type Bytes,
  check,
  exportSecret,
  fromHex,
  importSecret,
  type Key,
  type Parameters,
  type Provider,
  sameBytes,
  toHex,
} from "./provider.ts";

const BLOCK = 16;
const KEY_BITS = [128, 192, 256];
const TAG_BITS = [32, 64, 96, 104, 112, 120, 128];

const jwkAlgorithm = (name: string, bytes: Bytes): string => `A${8 * bytes.length}${name.slice("AES-".length)}`;

function keyLength({ length }: Parameters, problem: "Data" | "Operation" = "Operation"): number {
  check(KEY_BITS.includes(length), problem, `An AES key has 128, 192 or 256 bits, not ${length}`);
  return length;
}

const aesKey = (name: string, material: Bytes): Key<Bytes> => ({
  type: "secret",
  algorithm: { name, length: keyLength({ length: 8 * material.length }, "Data") },
  material,
});

type Cipher = (parameters: Parameters, key: Bytes, data: Bytes) => Bytes;

const mode = (encrypt: Cipher, decrypt: Cipher): Provider<Bytes> => ({
  generateKey: (parameters) => [aesKey(parameters.name, fillRandom(new Uint8Array(keyLength(parameters) / 8)))],
  importKey: ({ name }, format, data) =>
    aesKey(
      name,
      importSecret(name, format, data, (bytes) => jwkAlgorithm(name, bytes)),
    ),
  exportKey: (key, format) => exportSecret(key, format, jwkAlgorithm(key.algorithm.name, key.material)),
  keyLength,
  encrypt: (parameters, { material }, data) =>
    attempt("Operation", `${parameters.name} cannot encrypt this data`, () => encrypt(parameters, material, data)),
  decrypt: (parameters, { material }, data) =>
    attempt("Operation", "The data cannot be decrypted with this key", () => decrypt(parameters, material, data)),
});

function chained({ iv }: Parameters, key: Bytes) {
  check(iv.length === BLOCK, "Operation", "The iv for AES-CBC must have 16 bytes");
  return cbc(key, iv);
}

export const aesCbc = mode(
  (parameters, key, data) => chained(parameters, key).encrypt(data),
  (parameters, key, data) => chained(parameters, key).decrypt(data),
);

export const aesKw = mode(
  (_parameters, key, data) => aeskw(key).encrypt(data),
  (_parameters, key, data) => aeskw(key).decrypt(data),
);

const blockOf = (value: bigint): Bytes => fromHex(value.toString(16).padStart(2 * BLOCK, "0"));

/** Only the last `bits` of the counter count, and they wrap around. The package always counts with all 128. */
function countered(key: Bytes, counter: Bytes, bits: number, data: Bytes): Bytes {
  const [start, period] = [BigInt(`0x${toHex(counter)}`), 1n << BigInt(bits)];
  check(Math.ceil(data.length / BLOCK) <= period, "Operation", "The counter would repeat");
  const wrapsAt = BLOCK * Number(period - (start % period));
  if (data.length <= wrapsAt) return ctr(key, counter).encrypt(data);
  const rest = ctr(key, blockOf(start - (start % period))).encrypt(data.subarray(wrapsAt));
  return concatBytes([ctr(key, counter).encrypt(data.subarray(0, wrapsAt)), rest]);
}

const counterMode: Cipher = ({ counter, length }, key, data) => {
  check(counter.length === BLOCK, "Operation", "The counter for AES-CTR must have 16 bytes");
  check(length >= 1 && length <= 128, "Operation", "The length for AES-CTR must be from 1 to 128");
  return countered(key, counter, length, data);
};

export const aesCtr = mode(counterMode, counterMode);

/** The package's GCM has neither short tags nor short nonces, so this joins its parts: NIST SP 800-38D, section 7. */
function galois({ iv, additionalData = new Uint8Array(0), tagLength = 128 }: Parameters, key: Bytes) {
  check(TAG_BITS.includes(tagLength), "Operation", `The tagLength for AES-GCM cannot be ${tagLength}`);
  check(iv.length > 0, "Operation", "The iv for AES-GCM cannot be empty");
  const hashKey = ecb(key, { disablePadding: true }).encrypt(new Uint8Array(BLOCK));
  const hash = (first: Bytes, second: Bytes): Bytes => {
    const lengths = blockOf((BigInt(8 * first.length) << 64n) | BigInt(8 * second.length));
    // Each update is padded to whole blocks.
    return ghash
      .create(hashKey, first.length + second.length)
      .update(first)
      .update(second)
      .update(lengths)
      .digest();
  };
  const start = iv.length === 12 ? concatBytes([iv, Uint8Array.of(0, 0, 0, 1)]) : hash(new Uint8Array(0), iv);
  const tagBytes = tagLength / 8;
  return {
    tagBytes,
    // The first block of the stream is for the tag.
    crypt: (data: Bytes) => countered(key, start, 32, concatBytes([new Uint8Array(BLOCK), data])).subarray(BLOCK),
    tagOf: (encrypted: Bytes) => countered(key, start, 32, hash(additionalData, encrypted)).subarray(0, tagBytes),
  };
}

export const aesGcm = mode(
  (parameters, key, data) => {
    const { crypt, tagOf } = galois(parameters, key);
    const encrypted = crypt(data);
    return concatBytes([encrypted, tagOf(encrypted)]);
  },
  (parameters, key, data) => {
    const { crypt, tagOf, tagBytes } = galois(parameters, key);
    const encrypted = data.subarray(0, Math.max(data.length - tagBytes, 0));
    const isAuthentic = sameBytes(tagOf(encrypted), data.subarray(encrypted.length));
    check(isAuthentic, "Operation", "The data was altered, or the key is wrong");
    return crypt(encrypted);
  },
);
