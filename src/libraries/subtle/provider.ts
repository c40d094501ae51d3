/** What subtle.module.ts asks of the module of each algorithm, and what those modules share. */

import type { HashName } from "../hashes/hashes.module.ts";
import { load } from "../services.ts";
import type { Any } from "../webidl.ts";

export type Bytes = Uint8Array;
export type KeyType = "secret" | "public" | "private";
export type Format = "raw" | "spki" | "pkcs8" | "jwk";

/** A normalized algorithm: its `name`, and the members that the operation takes, with copies of their bytes. */
export type Parameters = Any;

/** What a CryptoKey holds, which no script sees. */
export interface Key<Material = Any> {
  readonly type: KeyType;
  readonly algorithm: Any;
  readonly material: Material;
}

export interface Provider<Material = Any> {
  /** One secret key, or a public and a private one. */
  generateKey?(parameters: Parameters): Key<Material>[];
  /** `data` is a JSON Web Key if the format says so, and bytes otherwise. */
  importKey(parameters: Parameters, format: Format, data: Any): Key<Material>;
  exportKey?(key: Key<Material>, format: Format): Bytes | object;
  /** In bits, of a key that is to be derived. Null for one that can have any. */
  keyLength?(parameters: Parameters): number | null;
  encrypt?(parameters: Parameters, key: Key<Material>, data: Bytes): Bytes;
  decrypt?(parameters: Parameters, key: Key<Material>, data: Bytes): Bytes;
  sign?(parameters: Parameters, key: Key<Material>, data: Bytes): Bytes;
  verify?(parameters: Parameters, key: Key<Material>, signature: Bytes, data: Bytes): boolean;
  deriveBits?(parameters: Parameters, key: Key<Material>, length: number | null): Bytes;
}

type Problem = "Data" | "InvalidAccess" | "NotSupported" | "Operation" | "Syntax";

export const failure = (problem: Problem, message: string): DOMException =>
  new DOMException(message, `${problem}Error`);

export function check(holds: unknown, problem: Problem, message: string): asserts holds {
  if (!holds) throw failure(problem, message);
}

/** Turns what a package throws into the standard's kind of error. */
export function attempt<T>(problem: Problem, message: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof DOMException ? error : failure(problem, message);
  }
}

export const wrongFormat = (name: string, format: Format): DOMException =>
  failure("NotSupported", `This ${name} key has no format "${format}"`);

export const hashes = () => load<typeof import("../hashes/hashes.module.ts")>("hashes/hashes");

export const hashNameOf = ({ name }: { name: string }): HashName => `sha${name.slice("SHA-".length)}` as HashName;

export const digest = (hash: { name: string }, data: Bytes): Bytes =>
  hashes().createHash(hashNameOf(hash)).update(data).digest();

export function sameBytes(left: Bytes, right: Bytes): boolean {
  let difference = left.length ^ right.length;
  for (let i = 0; i < left.length; i++) difference |= left[i] ^ right[i];
  return difference === 0;
}

/** A copy of the first so many bits, filled up with zeros to whole bytes. */
export function firstBits(bytes: Bytes, length: number): Bytes {
  const kept = bytes.slice(0, Math.ceil(length / 8));
  if (length % 8 !== 0) kept[kept.length - 1] &= 0xff00 >> (length % 8);
  return kept;
}

export const toHex = (bytes: Bytes): string => (bytes as Any).toHex();
export const fromHex = (hex: string): Bytes => (Uint8Array as Any).fromHex(hex);

export const toBase64Url = (bytes: Bytes): string =>
  (bytes as Any).toBase64({ alphabet: "base64url", omitPadding: true });

export function jwkBytes(jwk: Any, member: string): Bytes {
  check(jwk[member] !== undefined, "Data", `The JSON Web Key has no "${member}"`);
  const decode = () => (Uint8Array as Any).fromBase64(jwk[member], { alphabet: "base64url" });
  return attempt("Data", `The "${member}" of the JSON Web Key is not base64url`, decode);
}

/** Without `algorithms`, any "alg" will do. */
export function checkJwk(jwk: Any, type: string, algorithms?: string[]): void {
  check(jwk.kty === type, "Data", `The "kty" of the JSON Web Key must be "${type}"`);
  const fits = jwk.alg === undefined || algorithms === undefined || algorithms.includes(jwk.alg);
  check(fits, "Data", `The "alg" of the JSON Web Key must be "${algorithms?.[0]}"`);
}

/** For a secret key. `algorithmOf` gives the "alg" that goes with the bytes. */
export function importSecret(name: string, format: Format, data: Any, algorithmOf: (bytes: Bytes) => string): Bytes {
  if (format === "raw") return data;
  if (format !== "jwk") throw wrongFormat(name, format);
  const bytes = jwkBytes(data, "k");
  checkJwk(data, "oct", [algorithmOf(bytes)]);
  return bytes;
}

export function exportSecret({ algorithm, material }: Key<Bytes>, format: Format, alg: string): Bytes | object {
  if (format === "jwk") return { alg, kty: "oct", k: toBase64Url(material) };
  if (format !== "raw") throw wrongFormat(algorithm.name, format);
  return material;
}
