/** Elliptic curves, from @noble/curves, behind one interface. Keys are raw bytes, and a method throws for a bad one. */

import { ed25519, x25519 } from "@noble/curves/ed25519.js";
import { p256, p384, p521 } from "@noble/curves/nist.js";

export interface Curve {
  newSecret(): Uint8Array;
  publicKeyOf(secret: Uint8Array): Uint8Array;
  /** A point comes back uncompressed. */
  checkPublicKey(key: Uint8Array): Uint8Array;
  /** ECDSA takes a digest, and EdDSA the message. */
  sign?(secret: Uint8Array, data: Uint8Array): Uint8Array;
  verify?(key: Uint8Array, signature: Uint8Array, data: Uint8Array): boolean;
  agree?(secret: Uint8Array, key: Uint8Array): Uint8Array;
}

const weierstrass = (curve: typeof p256): Curve => ({
  newSecret: () => curve.utils.randomSecretKey(),
  publicKeyOf: (secret) => curve.getPublicKey(secret, false),
  checkPublicKey: (key) => curve.Point.fromBytes(key).toBytes(false),
  sign: (secret, digest) => curve.sign(digest, secret, { prehash: false }),
  verify: (key, signature, digest) =>
    signature.length === curve.lengths.signature &&
    curve.verify(signature, digest, key, { prehash: false, lowS: false }),
  agree: (secret, key) => curve.getSharedSecret(secret, key, true).slice(1),
});

function of32Bytes(key: Uint8Array): Uint8Array {
  if (key.length !== 32) throw new RangeError(`The key has ${key.length} bytes instead of 32`);
  return key;
}

export const curves: Record<string, Curve> = {
  "P-256": weierstrass(p256),
  "P-384": weierstrass(p384),
  "P-521": weierstrass(p521),
  Ed25519: {
    newSecret: () => ed25519.utils.randomSecretKey(),
    publicKeyOf: (secret) => ed25519.getPublicKey(secret),
    checkPublicKey: of32Bytes,
    sign: (secret, message) => ed25519.sign(message, secret),
    verify: (key, signature, message) =>
      signature.length === 64 && ed25519.verify(signature, message, key, { zip215: false }),
  },
  X25519: {
    newSecret: () => x25519.utils.randomSecretKey(),
    publicKeyOf: (secret) => x25519.getPublicKey(secret),
    checkPublicKey: of32Bytes,
    agree: (secret, key) => x25519.getSharedSecret(secret, key),
  },
};
