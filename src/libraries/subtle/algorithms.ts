/** https://w3c.github.io/webcrypto/#algorithm-normalization, and the table of what each algorithm can do. */

import { load } from "../services.ts";
import { type Any, isObject, toBytes, toUnsigned, wrongType } from "../webidl.ts";
import { keyOf } from "./key.module.ts";
import { failure, type KeyType, type Parameters, type Provider } from "./provider.ts";

export type Operation = Exclude<keyof Provider, "exportKey"> | "digest" | "wrapKey";

interface Algorithm extends Partial<Record<Operation, string>> {
  /** The module and the export that provide it. */
  readonly provider?: [id: string, name: string];
  readonly usages?: Partial<Record<KeyType, string>>;
}

const SIGNING = { public: "verify", private: "sign" };
const DERIVING = "deriveKey deriveBits";

const aes = (members: string, provider: string): Algorithm => ({
  provider: ["subtle/aes", provider],
  usages: { secret: "encrypt decrypt wrapKey unwrapKey" },
  generateKey: "length:short",
  keyLength: "length:short",
  importKey: "",
  encrypt: members,
  decrypt: members,
});

const RSA = { generateKey: "modulusLength:long publicExponent:bytes hash:hash", importKey: "hash:hash" };
const ON_A_CURVE = { generateKey: "namedCurve:text", importKey: "namedCurve:text" };
const HMAC_KEY = "hash:hash length:long?";
const AGREEING = { usages: { public: "", private: DERIVING }, deriveBits: "public:key" };
const FROM_A_SECRET = { usages: { secret: DERIVING }, importKey: "", keyLength: "" };

/** Each operation lists the members of its parameters as `name:type`, with `?` after one that is optional. */
const ALGORITHMS: Record<string, Algorithm> = {
  "SHA-1": { digest: "" },
  "SHA-256": { digest: "" },
  "SHA-384": { digest: "" },
  "SHA-512": { digest: "" },
  HMAC: {
    provider: ["subtle/secrets", "hmac"],
    usages: { secret: "sign verify" },
    ...{ generateKey: HMAC_KEY, importKey: HMAC_KEY, keyLength: HMAC_KEY, sign: "", verify: "" },
  },
  HKDF: { provider: ["subtle/secrets", "hkdf"], ...FROM_A_SECRET, deriveBits: "hash:hash info:bytes salt:bytes" },
  PBKDF2: {
    provider: ["subtle/secrets", "pbkdf2"],
    ...FROM_A_SECRET,
    deriveBits: "hash:hash iterations:long salt:bytes",
  },
  "AES-CBC": aes("iv:bytes", "aesCbc"),
  "AES-CTR": aes("counter:bytes length:octet", "aesCtr"),
  "AES-GCM": aes("additionalData:bytes? iv:bytes tagLength:octet?", "aesGcm"),
  "AES-KW": {
    ...aes("", "aesKw"),
    ...{ usages: { secret: "wrapKey unwrapKey" }, encrypt: undefined, decrypt: undefined, wrapKey: "" },
  },
  "RSASSA-PKCS1-v1_5": { provider: ["subtle/rsa", "pkcs1"], usages: SIGNING, ...RSA, sign: "", verify: "" },
  "RSA-PSS": {
    provider: ["subtle/rsa", "pss"],
    usages: SIGNING,
    ...RSA,
    sign: "saltLength:long",
    verify: "saltLength:long",
  },
  "RSA-OAEP": {
    provider: ["subtle/rsa", "oaep"],
    usages: { public: "encrypt wrapKey", private: "decrypt unwrapKey" },
    ...{ ...RSA, encrypt: "label:bytes?", decrypt: "label:bytes?" },
  },
  ECDSA: {
    provider: ["subtle/elliptic", "elliptic"],
    usages: SIGNING,
    ...ON_A_CURVE,
    sign: "hash:hash",
    verify: "hash:hash",
  },
  ECDH: { provider: ["subtle/elliptic", "elliptic"], ...AGREEING, ...ON_A_CURVE },
  Ed25519: {
    provider: ["subtle/elliptic", "elliptic"],
    usages: SIGNING,
    generateKey: "",
    importKey: "",
    sign: "",
    verify: "",
  },
  X25519: { provider: ["subtle/elliptic", "elliptic"], ...AGREEING, generateKey: "", importKey: "" },
};

const upperCase = (name: string): string => (/^[ -~]*$/.test(name) ? name.toUpperCase() : name);

const NAMES = new Map(Object.keys(ALGORITHMS).map((name) => [upperCase(name), name]));

const CONVERSIONS: Record<string, (value: Any, what: string) => unknown> = {
  bytes: (value, what) => toBytes(value, what).slice(),
  hash: (value) => normalize(value, "digest"),
  key: keyOf,
  text: (value) => `${value}`,
  octet: (value, what) => toUnsigned(value, 2 ** 8 - 1, what),
  short: (value, what) => toUnsigned(value, 2 ** 16 - 1, what),
  long: (value, what) => toUnsigned(value, 2 ** 32 - 1, what),
};

/** The first of the operations that the algorithm has decides which members are read. */
export function normalize(given: Any, ...operations: Operation[]): Parameters {
  const source = isObject(given) ? given : { name: `${given}` };
  const label = source.name;
  if (label === undefined) throw wrongType("The algorithm", "a string, or an object with a name");
  const text = `${label}`;
  const name = NAMES.get(upperCase(text));
  if (name === undefined) throw failure("NotSupported", `The algorithm ${JSON.stringify(text)} is not supported`);
  const members = operations.map((operation) => ALGORITHMS[name][operation]).find((each) => each !== undefined);
  if (members === undefined) throw failure("NotSupported", `${name} does not support ${operations[0]}`);
  const parameters: Parameters = { name };
  for (const [, member, type, optional] of members.matchAll(/(\w+):(\w+)(\??)/g)) {
    const value = source[member];
    if (value !== undefined) parameters[member] = CONVERSIONS[type](value, `The ${member} for ${name}`);
    else if (optional === "") throw new TypeError(`${name} needs the member ${member}`);
  }
  return parameters;
}

export function providerOf({ name }: Parameters): Required<Provider> {
  const [id, exported] = ALGORITHMS[name].provider as [string, string];
  return load<Record<string, Required<Provider>>>(id)[exported];
}

/** What keys of these types can be used for. */
export const usagesOf = ({ name }: Parameters, ...types: KeyType[]): string[] =>
  types.flatMap((type) => ALGORITHMS[name].usages?.[type]?.split(" ") ?? []);
