/** RSA's formats and paddings: https://www.rfc-editor.org/rfc/rfc8017 */

import { fillRandom } from "../services.ts";
import { type Any, concatBytes } from "../webidl.ts";
import {
  contentOf,
  element,
  fromInteger,
  identifier,
  integer,
  sequenceIn,
  Tag,
  toInteger,
  unwrapKeyInfo,
  wrapKeyInfo,
} from "./der.ts";
import {
  type Bytes,
  check,
  checkJwk,
  digest,
  type Format,
  jwkBytes,
  type Key,
  type Parameters,
  type Provider,
  sameBytes,
  toBase64Url,
  wrongFormat,
} from "./provider.ts";
import { bitLength, generateRsaKey, isConsistent, NUMBERS, power, privatePower, type RsaKey } from "./rsa-keys.ts";

const RSA_ENCRYPTION = "2a864886f70d010101";
const HASH_IDENTIFIERS: Record<string, string> = {
  "SHA-1": "2b0e03021a",
  "SHA-256": "608648016503040201",
  "SHA-384": "608648016503040202",
  "SHA-512": "608648016503040203",
};
const MIN_BITS = 512;
const MAX_BITS = 16_384;

const namesFor = (isPrivate: boolean) => (isPrivate ? NUMBERS : NUMBERS.slice(0, 2));

function jwkAlgorithm({ name, hash }: Parameters): string {
  const size = hash.name.slice("SHA-".length);
  if (name === "RSA-OAEP") return size === "1" ? name : `${name}-${size}`;
  return (name === "RSA-PSS" ? "PS" : "RS") + size;
}

function rsaKey({ name, hash }: Parameters, numbers: bigint[]): Key<RsaKey> {
  const material = Object.fromEntries(numbers.map((number, i) => [NUMBERS[i], number])) as RsaKey;
  const { n, e, d } = material;
  const isValid = e > 1n && e < n && (e & n & 1n) === 1n && (d === undefined || isConsistent(material));
  check(isValid, "Data", "The numbers of the RSA key do not fit together");
  const algorithm = { name, modulusLength: bitLength(n), publicExponent: fromInteger(e), hash };
  return { type: d === undefined ? "public" : "private", algorithm, material };
}

function numbersIn(parameters: Parameters, format: Format, data: Any): bigint[] {
  if (format === "raw") throw wrongFormat("RSA", format);
  if (format === "jwk") {
    checkJwk(data, "RSA", [jwkAlgorithm(parameters)]);
    return namesFor(data.d !== undefined).map((name) => toInteger(jwkBytes(data, name)));
  }
  const isPrivate = format === "pkcs8";
  // A private key starts with a version.
  const elements = sequenceIn(unwrapKeyInfo("RSA", format, data, [RSA_ENCRYPTION])).slice(isPrivate ? 1 : 0);
  return namesFor(isPrivate).map((_, i) => toInteger(contentOf(elements[i], Tag.Integer)));
}

const keys: Provider<RsaKey> = {
  generateKey(parameters) {
    const [bits, e] = [parameters.modulusLength, toInteger(parameters.publicExponent)];
    check(
      bits >= MIN_BITS && bits <= MAX_BITS,
      "Operation",
      `The modulusLength must be from ${MIN_BITS} to ${MAX_BITS}`,
    );
    check(e % 2n === 1n && e > 1n && e < 2n ** 64n, "Operation", "The publicExponent must be odd, such as 65537");
    const key = generateRsaKey(bits, e);
    const numbers = NUMBERS.map((name) => key[name]);
    return [rsaKey(parameters, numbers.slice(0, 2)), rsaKey(parameters, numbers)];
  },
  importKey: (parameters, format, data) => rsaKey(parameters, numbersIn(parameters, format, data)),
  exportKey(key, format) {
    const { type, algorithm, material } = key;
    const names = namesFor(type === "private");
    if (format === "raw") throw wrongFormat("RSA", format);
    if (format === "jwk") {
      const members = names.map((name) => [name, toBase64Url(fromInteger(material[name]))]);
      return { alg: jwkAlgorithm(algorithm), kty: "RSA", ...Object.fromEntries(members) };
    }
    const numbers = [...(type === "private" ? [0n] : []), ...names.map((name) => material[name])];
    const encode = () => element(Tag.Sequence, ...numbers.map(integer));
    return wrapKeyInfo(key, format, [identifier(RSA_ENCRYPTION), element(Tag.Null)], encode);
  },
};

const sizeOf = ({ algorithm }: Key): number => Math.ceil(algorithm.modulusLength / 8);

/** Raises the bytes to the key's exponent. */
function transform(key: Key<RsaKey>, bytes: Bytes): Bytes {
  const { material } = key;
  const base = toInteger(bytes);
  const result = key.type === "private" ? privatePower(base, material) : power(base, material.e, material.n);
  return fromInteger(result, sizeOf(key));
}

/** The same for what another has made. Undefined if no key of this size can have made it. */
const open = (key: Key<RsaKey>, bytes: Bytes): Bytes | undefined =>
  bytes.length === sizeOf(key) && toInteger(bytes) < key.material.n ? transform(key, bytes) : undefined;

const checkRoom = (room: number): void => check(room >= 0, "Operation", "The key is too short for this data");

/** Applies the mask that MGF1 makes from the seed. */
function masked({ algorithm }: Key, seed: Bytes, bytes: Bytes): Bytes {
  const blocks: Bytes[] = [];
  while (blocks.length * (blocks[0]?.length ?? 0) < bytes.length) {
    blocks.push(digest(algorithm.hash, concatBytes([seed, fromInteger(BigInt(blocks.length), 4)])));
  }
  const mask = concatBytes(blocks);
  return bytes.map((byte, i) => byte ^ mask[i]);
}

// https://www.rfc-editor.org/rfc/rfc8017#section-9.2
function padPkcs1(key: Key, data: Bytes): Bytes {
  const { hash } = key.algorithm;
  const algorithm = element(Tag.Sequence, identifier(HASH_IDENTIFIERS[hash.name]), element(Tag.Null));
  const info = element(Tag.Sequence, algorithm, element(Tag.OctetString, digest(hash, data)));
  const filling = sizeOf(key) - info.length - 3;
  checkRoom(filling - 8);
  return concatBytes([Uint8Array.of(0, 1), new Uint8Array(filling).fill(255), Uint8Array.of(0), info]);
}

export const pkcs1: Provider<RsaKey> = {
  ...keys,
  sign: (_parameters, key, data) => transform(key, padPkcs1(key, data)),
  verify: (_parameters, key, signature, data) =>
    sameBytes(open(key, signature) ?? new Uint8Array(0), padPkcs1(key, data)),
};

/** How many bytes PSS has for the salt and the zeros before it. */
const saltRoom = ({ algorithm }: Key, hashed: Bytes): number =>
  Math.ceil((algorithm.modulusLength - 1) / 8) - hashed.length - 2;

// https://www.rfc-editor.org/rfc/rfc8017#section-9.1.1
function padPss(key: Key, hashed: Bytes, salt: Bytes): Bytes {
  const { hash, modulusLength } = key.algorithm;
  const seed = digest(hash, concatBytes([new Uint8Array(8), hashed, salt]));
  const block = concatBytes([new Uint8Array(saltRoom(key, hashed) - salt.length), Uint8Array.of(1), salt]);
  const padded = toInteger(concatBytes([masked(key, seed, block), seed, Uint8Array.of(0xbc)]));
  return fromInteger(BigInt.asUintN(modulusLength - 1, padded), sizeOf(key));
}

export const pss: Provider<RsaKey> = {
  ...keys,
  sign({ saltLength }, key, data) {
    const hashed = digest(key.algorithm.hash, data);
    checkRoom(saltRoom(key, hashed) - saltLength);
    return transform(key, padPss(key, hashed, fillRandom(new Uint8Array(saltLength))));
  },
  /** It takes only the salt from the signature, and pads again to compare. */
  verify({ saltLength }, key, signature, data) {
    const [hashed, padded] = [digest(key.algorithm.hash, data), open(key, signature)];
    const room = saltRoom(key, hashed);
    if (padded === undefined || saltLength > room) return false;
    const end = padded.length - hashed.length - 1;
    const block = masked(key, padded.subarray(end, -1), padded.subarray(end - room - 1, end));
    return sameBytes(padded, padPss(key, hashed, block.subarray(block.length - saltLength)));
  },
};

// https://www.rfc-editor.org/rfc/rfc8017#section-7.1
export const oaep: Provider<RsaKey> = {
  ...keys,
  encrypt({ label = new Uint8Array(0) }, key, data) {
    const hashed = digest(key.algorithm.hash, label);
    const zeros = sizeOf(key) - data.length - 2 * hashed.length - 2;
    checkRoom(zeros);
    const seed = fillRandom(new Uint8Array(hashed.length));
    const block = masked(key, seed, concatBytes([hashed, new Uint8Array(zeros), Uint8Array.of(1), data]));
    return transform(key, concatBytes([masked(key, block, seed), block]));
  },
  decrypt({ label = new Uint8Array(0) }, key, data) {
    const hashed = digest(key.algorithm.hash, label);
    const padded = open(key, data) ?? Uint8Array.of(1);
    const rest = padded.subarray(1 + hashed.length);
    const block = masked(key, masked(key, rest, padded.subarray(1, 1 + hashed.length)), rest);
    const start = block.findIndex((byte, i) => i >= hashed.length && byte !== 0);
    const isValid = padded[0] === 0 && sameBytes(hashed, block.subarray(0, hashed.length)) && block[start] === 1;
    check(isValid, "Operation", "The data cannot be decrypted with this key");
    return block.subarray(start + 1);
  },
};
