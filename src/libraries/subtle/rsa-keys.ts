/** The arithmetic of RSA, on BigInts: https://www.rfc-editor.org/rfc/rfc8017 */

import { fillRandom } from "../services.ts";
import { toInteger } from "./der.ts";

/** Under the names that a JSON Web Key has for them. A public key has only the first two. */
export const NUMBERS = ["n", "e", "d", "p", "q", "dp", "dq", "qi"] as const;

export type RsaKey = Record<(typeof NUMBERS)[number], bigint>;

export const bitLength = (value: bigint): number => value.toString(2).length;

export function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  const reduced = base % modulus;
  for (const bit of exponent.toString(2)) {
    result = (result * result) % modulus;
    if (bit === "1") result = (result * reduced) % modulus;
  }
  return result;
}

/** By the Chinese remainder theorem. */
export function privatePower(base: bigint, { p, q, dp, dq, qi }: RsaKey): bigint {
  const [first, second] = [power(base, dp, p), power(base, dq, q)];
  return second + q * (((((first - second) * qi) % p) + p) % p);
}

/** The greatest common divisor, and the inverse of `value` if that divisor is 1. */
function euclid(value: bigint, modulus: bigint): { divisor: bigint; inverse: bigint } {
  let [a, b, x, y] = [value, modulus, 1n, 0n];
  while (b !== 0n) [a, b, x, y] = [b, a % b, y, x - (a / b) * y];
  return { divisor: a, inverse: ((x % modulus) + modulus) % modulus };
}

const randomBits = (bits: number): bigint =>
  BigInt.asUintN(bits, toInteger(fillRandom(new Uint8Array((bits + 7) >> 3))));

/** Miller and Rabin's test. For random candidates, these are more rounds than FIPS 186-5 asks for. */
function isProbablyPrime(candidate: bigint, bits: number): boolean {
  const last = candidate - 1n;
  const twos = bitLength(last & -last) - 1;
  for (let round = bits < 1024 ? 16 : 6; round > 0; round--) {
    let x = power(2n + randomBits(bits - 2), last >> BigInt(twos), candidate);
    if (x === 1n) continue;
    for (let i = 1; i < twos && x !== last; i++) x = (x * x) % candidate;
    if (x !== last) return false;
  }
  return true;
}

const LARGEST_TRIAL_DIVISOR = 4000;

function smallPrimes(): bigint[] {
  const isComposite = new Uint8Array(LARGEST_TRIAL_DIVISOR);
  const primes: bigint[] = [];
  for (let n = 3; n < isComposite.length; n += 2) {
    if (isComposite[n]) continue;
    primes.push(BigInt(n));
    for (let multiple = n * n; multiple < isComposite.length; multiple += n) isComposite[multiple] = 1;
  }
  return primes;
}

/** Its two highest bits are set, so that a product of two has as many bits as both together. */
function randomPrime(bits: number, e: bigint): bigint {
  const divisors = smallPrimes();
  for (;;) {
    const candidate = randomBits(bits) | (3n << BigInt(bits - 2)) | 1n;
    if (divisors.some((divisor) => candidate % divisor === 0n) || euclid(e, candidate - 1n).divisor !== 1n) continue;
    if (isProbablyPrime(candidate, bits)) return candidate;
  }
}

export function generateRsaKey(bits: number, e: bigint): RsaKey {
  const [p, q] = [randomPrime(bits - (bits >> 1), e), randomPrime(bits >> 1, e)];
  const d = euclid(e, ((p - 1n) * (q - 1n)) / euclid(p - 1n, q - 1n).divisor).inverse;
  return { n: p * q, e, d, p, q, dp: d % (p - 1n), dq: d % (q - 1n), qi: euclid(q, p).inverse };
}

/** A private key that is not consistent would give wrong signatures, from which its primes can be found. */
export function isConsistent({ n, e, p, q, dp, dq, qi }: RsaKey): boolean {
  if (p < 3n || q < 3n || p * q !== n) return false;
  return (e * dp) % (p - 1n) === 1n && (e * dq) % (q - 1n) === 1n && (q * qi) % p === 1n;
}
