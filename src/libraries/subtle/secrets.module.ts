/** HMAC, HKDF and PBKDF2. */

import { fillRandom } from "../services.ts";
import {
  attempt,
  type Bytes,
  check,
  exportSecret,
  firstBits,
  hashes,
  hashNameOf,
  importSecret,
  type Key,
  type Parameters,
  type Provider,
  sameBytes,
  wrongFormat,
} from "./provider.ts";

const jwkAlgorithm = ({ hash }: Parameters): string => `HS${hash.name.slice("SHA-".length)}`;

const blockBits = ({ hash }: Parameters): number => (hash.name === "SHA-1" || hash.name === "SHA-256" ? 512 : 1024);

const hmacKey = ({ name, hash }: Parameters, bytes: Bytes, length: number): Key<Bytes> => ({
  type: "secret",
  algorithm: { name, length, hash },
  material: firstBits(bytes, length),
});

const authenticate = ({ algorithm, material }: Key<Bytes>, data: Bytes): Bytes =>
  hashes().createHmac(hashNameOf(algorithm.hash), material).update(data).digest();

export const hmac: Provider<Bytes> = {
  generateKey(parameters) {
    const { length = blockBits(parameters) } = parameters;
    check(length > 0, "Operation", "An HMAC key cannot be empty");
    return [hmacKey(parameters, fillRandom(new Uint8Array(Math.ceil(length / 8))), length)];
  },
  importKey(parameters, format, data) {
    const bytes = importSecret("HMAC", format, data, () => jwkAlgorithm(parameters));
    const { length = 8 * bytes.length } = parameters;
    check(length > 0, "Data", "An HMAC key cannot be empty");
    check(Math.ceil(length / 8) === bytes.length, "Data", `The key has ${bytes.length} bytes, not ${length} bits`);
    return hmacKey(parameters, bytes, length);
  },
  exportKey: (key, format) => exportSecret(key, format, jwkAlgorithm(key.algorithm)),
  keyLength(parameters) {
    if (parameters.length === 0) throw new TypeError("An HMAC key cannot be empty");
    return parameters.length ?? blockBits(parameters);
  },
  sign: (_parameters, key, data) => authenticate(key, data),
  verify: (_parameters, key, signature, data) => sameBytes(authenticate(key, data), signature),
};

/** `derive` gives so many bytes. */
const derivation = (derive: (parameters: Parameters, secret: Bytes, length: number) => Bytes): Provider<Bytes> => ({
  importKey({ name }, format, material) {
    if (format !== "raw") throw wrongFormat(name, format);
    return { type: "secret", algorithm: { name }, material };
  },
  keyLength: () => null,
  deriveBits(parameters, { material }, length) {
    check(length !== null && length % 8 === 0, "Operation", "The length must be a multiple of 8");
    return derive(parameters, material, length / 8);
  },
});

export const hkdf = derivation(({ hash, salt, info }, secret, length) =>
  attempt("Operation", "HKDF gives at most 255 times the length of its hash", () =>
    hashes().hkdf(hashNameOf(hash), secret, salt, info, length),
  ),
);

export const pbkdf2 = derivation(({ hash, salt, iterations }, secret, length) => {
  check(iterations > 0, "Operation", "PBKDF2 needs at least one iteration");
  return hashes().pbkdf2(hashNameOf(hash), secret, salt, iterations, length);
});
