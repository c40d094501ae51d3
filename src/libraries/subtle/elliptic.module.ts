/** ECDSA, ECDH, Ed25519 and X25519: their keys and formats. The arithmetic is the library `curves`. */

import type { Curve } from "../curves/curves.module.ts";
import { load } from "../services.ts";
import { type Any, concatBytes } from "../webidl.ts";
import {
  bitString,
  contentOf,
  element,
  fromInteger,
  identifier,
  integer,
  sequenceIn,
  soleContent,
  Tag,
  toInteger,
  unwrapKeyInfo,
  wrapKeyInfo,
} from "./der.ts";
import {
  attempt,
  type Bytes,
  check,
  checkJwk,
  digest,
  type Format,
  firstBits,
  jwkBytes,
  type Key,
  type Parameters,
  type Provider,
  sameBytes,
  toBase64Url,
} from "./provider.ts";

interface Material {
  readonly point: Bytes;
  readonly secret?: Bytes;
}

const EC_PUBLIC_KEY = "2a8648ce3d0201";

/** `size` is that of a secret and of a coordinate. `algorithms` are what the "alg" of a key that signs may be. */
const CURVES: Record<string, { identifiers: string[]; size: number; algorithms?: string[] }> = {
  "P-256": { identifiers: [EC_PUBLIC_KEY, "2a8648ce3d030107"], size: 32, algorithms: ["ES256"] },
  "P-384": { identifiers: [EC_PUBLIC_KEY, "2b81040022"], size: 48, algorithms: ["ES384"] },
  "P-521": { identifiers: [EC_PUBLIC_KEY, "2b81040023"], size: 66, algorithms: ["ES512"] },
  Ed25519: { identifiers: ["2b6570"], size: 32, algorithms: ["Ed25519", "EdDSA"] },
  X25519: { identifiers: ["2b656e"], size: 32 },
};

/** `isNist` is true for the curves whose points have two coordinates. */
function curveOf({ name, namedCurve }: Parameters) {
  const isNist = namedCurve !== undefined;
  check(!isNist || /^P-(256|384|521)$/.test(namedCurve), "NotSupported", `The curve "${namedCurve}" is not supported`);
  const label: string = namedCurve ?? name;
  const curve = load<typeof import("../curves/curves.module.ts")>("curves/curves").curves[label] as Required<Curve>;
  return { ...CURVES[label], ...curve, label, isNist };
}

const publicKey = (algorithm: Parameters, point: Bytes): Key<Material> => ({
  type: "public",
  algorithm,
  material: { point: curveOf(algorithm).checkPublicKey(point) },
});

const privateKey = (algorithm: Parameters, secret: Bytes): Key<Material> => ({
  type: "private",
  algorithm,
  material: { secret, point: curveOf(algorithm).publicKeyOf(secret) },
});

function importJwk(algorithm: Parameters, jwk: Any): Key<Material> {
  const { label, isNist, size, algorithms } = curveOf(algorithm);
  checkJwk(jwk, isNist ? "EC" : "OKP", algorithm.name === "ECDH" ? undefined : algorithms);
  check(jwk.crv === label, "Data", `The "crv" of the JSON Web Key must be "${label}"`);
  const x = jwkBytes(jwk, "x");
  check(x.length === size, "Data", `The "x" of the JSON Web Key must have ${size} bytes`);
  const point = isNist ? concatBytes([Uint8Array.of(4), x, jwkBytes(jwk, "y")]) : x;
  if (jwk.d === undefined) return publicKey(algorithm, point);
  const key = privateKey(algorithm, jwkBytes(jwk, "d"));
  check(sameBytes(key.material.point, point), "Data", "The private and public parts of the key do not belong together");
  return key;
}

function importBytes(algorithm: Parameters, format: Format, bytes: Bytes): Key<Material> {
  const { label, isNist, size, identifiers } = curveOf(algorithm);
  const inner = format === "raw" ? bytes : unwrapKeyInfo(label, format, bytes, identifiers);
  if (format !== "pkcs8") return publicKey(algorithm, inner);
  if (!isNist) return privateKey(algorithm, soleContent(inner, Tag.OctetString));
  // https://www.rfc-editor.org/rfc/rfc5915#section-3. Some writers drop the zeros in front.
  return privateKey(algorithm, fromInteger(toInteger(contentOf(sequenceIn(inner)[1], Tag.OctetString)), size));
}

function exportJwk({ algorithm, material: { point, secret } }: Key<Material>): object {
  const { label: crv, isNist, size } = curveOf(algorithm);
  const coordinates = isNist
    ? { kty: "EC", x: toBase64Url(point.subarray(1, 1 + size)), y: toBase64Url(point.subarray(1 + size)) }
    : { ...(crv === "Ed25519" && { alg: crv }), kty: "OKP", x: toBase64Url(point) };
  return { ...coordinates, crv, ...(secret && { d: toBase64Url(secret) }) };
}

const signed = ({ hash }: Parameters, data: Bytes): Bytes => (hash === undefined ? data : digest(hash, data));

export const elliptic: Provider<Material> = {
  generateKey(algorithm) {
    const key = privateKey(algorithm, curveOf(algorithm).newSecret());
    return [publicKey(algorithm, key.material.point), key];
  },
  importKey: (algorithm, format, data) =>
    attempt("Data", `The key is not valid for ${curveOf(algorithm).label}`, () =>
      format === "jwk" ? importJwk(algorithm, data) : importBytes(algorithm, format, data),
    ),
  exportKey(key, format) {
    const { point, secret } = key.material;
    const { isNist, identifiers } = curveOf(key.algorithm);
    if (format === "jwk") return exportJwk(key);
    check(format !== "raw" || secret === undefined, "InvalidAccess", 'A private key has no format "raw"');
    if (format === "raw") return point;
    return wrapKeyInfo(key, format, identifiers.map(identifier), () => {
      if (secret === undefined) return point;
      const octets = element(Tag.OctetString, secret);
      return isNist ? element(Tag.Sequence, integer(1n), octets, element(Tag.Second, bitString(point))) : octets;
    });
  },
  sign: (parameters, { algorithm, material }, data) =>
    curveOf(algorithm).sign(material.secret as Bytes, signed(parameters, data)),
  verify: (parameters, { algorithm, material }, signature, data) =>
    curveOf(algorithm).verify(material.point, signature, signed(parameters, data)),
  deriveBits({ public: other }, { algorithm, material }, length) {
    const fits = other.algorithm.name === algorithm.name && other.algorithm.namedCurve === algorithm.namedCurve;
    check(other.type === "public" && fits, "InvalidAccess", "The other key must be a public one of the same kind");
    const agree = () => curveOf(algorithm).agree(material.secret as Bytes, other.material.point);
    const shared = attempt("Operation", "These keys give no secret", agree);
    check(length === null || length <= 8 * shared.length, "Operation", `The secret has only ${8 * shared.length} bits`);
    return length === null ? shared : firstBits(shared, length);
  },
};
