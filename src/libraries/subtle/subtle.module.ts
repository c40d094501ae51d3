/** https://w3c.github.io/webcrypto/#subtlecrypto-interface. This checks arguments and usages; providers do the rest. */

import { defineInterface } from "../services.ts";
import {
  type Any,
  illegalConstructor,
  isObject,
  needArguments,
  toBytes,
  toEnum,
  toSequence,
  toUnsigned,
  viewOf,
  wrongType,
} from "../webidl.ts";
import { normalize, providerOf, usagesOf } from "./algorithms.ts";
import { type CryptoKey, keyOf, makeKey, type UsableKey } from "./key.module.ts";
import { attempt, type Bytes, check, digest, type Format, type Key, type Parameters } from "./provider.ts";

const USAGES = ["encrypt", "decrypt", "sign", "verify", "deriveKey", "deriveBits", "wrapKey", "unwrapKey"];
const JWK_TEXTS = "alg crv d dp dq e k kty n p q qi use x y".split(" ");

const toFormat = (value: Any): Format => toEnum(value, ["raw", "spki", "pkcs8", "jwk"], "The format");
const toUsages = (value: Any): string[] => toSequence(value, (usage) => toEnum(usage, USAGES, "A usage"), "The usages");
const toData = (value: Any): Bytes => toBytes(value, "The data");
const toBuffer = (bytes: Bytes): ArrayBuffer => bytes.slice().buffer;

function toJwk(value: Any): object {
  if (!isObject(value) || viewOf(value) !== undefined) throw wrongType("A JSON Web Key", "an object");
  const { ext, key_ops: operations } = value;
  const jwk: Any = {
    ext: ext === undefined || !!ext,
    key_ops: operations && toSequence(operations, String, "key_ops"),
  };
  for (const name of JWK_TEXTS) jwk[name] = value[name] === undefined ? undefined : `${value[name]}`;
  return jwk;
}

function usable(given: unknown, { name }: Parameters, usage: string): UsableKey {
  const key = keyOf(given, "The key");
  check(key.algorithm.name === name, "InvalidAccess", `The key is for ${key.algorithm.name}, not for ${name}`);
  check(key.usages.includes(usage), "InvalidAccess", `The usages of the key do not include "${usage}"`);
  return key;
}

function checkUsages(parameters: Parameters, usages: string[], allowed: string[]): void {
  const other = usages.find((usage) => !allowed.includes(usage));
  check(other === undefined, "Syntax", `This ${parameters.name} key cannot have the usage "${other}"`);
}

/** The key gets those of the usages that its type allows. */
function finishKey(key: Key, extractable: boolean, wanted: string[]): CryptoKey {
  const usages = usagesOf(key.algorithm, key.type).filter((usage) => wanted.includes(usage));
  check(usages.length > 0 || key.type === "public", "Syntax", `A ${key.type} key needs a usage`);
  return makeKey({ ...key, extractable, usages });
}

function checkJwkUsages({ ext, key_ops: operations, use }: Any, extractable: boolean, usages: string[]): void {
  const wanted = usages.includes("sign") || usages.includes("verify") ? "sig" : "enc";
  check(use === undefined || usages.length === 0 || use === wanted, "Data", `The "use" of the key must be "${wanted}"`);
  check(ext || !extractable, "Data", "The JSON Web Key is not extractable");
  if (operations === undefined) return;
  const fits = new Set(operations).size === operations.length && usages.every((usage) => operations.includes(usage));
  check(fits, "Data", 'The "key_ops" of the key must list each of the usages once');
}

function importKey(
  format: Format,
  data: Any,
  parameters: Parameters,
  extractable: boolean,
  usages: string[],
): CryptoKey {
  const provider = providerOf(parameters);
  const isPrivate = format === "pkcs8" || (format === "jwk" && data.d !== undefined);
  checkUsages(parameters, usages, usagesOf(parameters, "secret", isPrivate ? "private" : "public"));
  check(!extractable || provider.exportKey, "Syntax", `A ${parameters.name} key cannot be extractable`);
  const key = provider.importKey(parameters, format, data);
  if (format === "jwk") checkJwkUsages(data, extractable, usages);
  return finishKey(key, extractable, usages);
}

function exportKey(format: Format, given: unknown): Bytes | object {
  const key = keyOf(given, "The key");
  const provider = providerOf(key.algorithm);
  check(provider.exportKey, "NotSupported", `A ${key.algorithm.name} key cannot be exported`);
  check(key.extractable, "InvalidAccess", "The key is not extractable");
  const exported = provider.exportKey(key, format);
  return format === "jwk" ? { key_ops: [...key.usages], ext: true, ...exported } : exported;
}

export class SubtleCrypto {
  constructor() {
    throw illegalConstructor();
  }

  async encrypt(algorithm: Any, key: unknown, data: Any): Promise<ArrayBuffer> {
    needArguments("subtle.encrypt", 3, arguments.length);
    const parameters = normalize(algorithm, "encrypt");
    return toBuffer(providerOf(parameters).encrypt(parameters, usable(key, parameters, "encrypt"), toData(data)));
  }

  async decrypt(algorithm: Any, key: unknown, data: Any): Promise<ArrayBuffer> {
    needArguments("subtle.decrypt", 3, arguments.length);
    const parameters = normalize(algorithm, "decrypt");
    return toBuffer(providerOf(parameters).decrypt(parameters, usable(key, parameters, "decrypt"), toData(data)));
  }

  async sign(algorithm: Any, key: unknown, data: Any): Promise<ArrayBuffer> {
    needArguments("subtle.sign", 3, arguments.length);
    const parameters = normalize(algorithm, "sign");
    return toBuffer(providerOf(parameters).sign(parameters, usable(key, parameters, "sign"), toData(data)));
  }

  async verify(algorithm: Any, key: unknown, signature: Any, data: Any): Promise<boolean> {
    needArguments("subtle.verify", 4, arguments.length);
    const parameters = normalize(algorithm, "verify");
    const bytes = toBytes(signature, "The signature");
    return providerOf(parameters).verify(parameters, usable(key, parameters, "verify"), bytes, toData(data));
  }

  async digest(algorithm: Any, data: Any): Promise<ArrayBuffer> {
    needArguments("subtle.digest", 2, arguments.length);
    return toBuffer(digest(normalize(algorithm, "digest"), toData(data)));
  }

  async generateKey(algorithm: Any, extractable: Any, keyUsages: Any): Promise<object> {
    needArguments("subtle.generateKey", 3, arguments.length);
    const usages = toUsages(keyUsages);
    const parameters = normalize(algorithm, "generateKey");
    checkUsages(parameters, usages, usagesOf(parameters, "secret", "public", "private"));
    const [first, second] = providerOf(parameters).generateKey(parameters);
    if (second === undefined) return finishKey(first, !!extractable, usages);
    return { publicKey: finishKey(first, true, usages), privateKey: finishKey(second, !!extractable, usages) };
  }

  async deriveKey(algorithm: Any, baseKey: unknown, type: Any, extractable: Any, keyUsages: Any): Promise<CryptoKey> {
    needArguments("subtle.deriveKey", 5, arguments.length);
    const usages = toUsages(keyUsages);
    const parameters = normalize(algorithm, "deriveBits");
    const [importing, measuring] = [normalize(type, "importKey"), normalize(type, "keyLength")];
    const key = usable(baseKey, parameters, "deriveKey");
    const secret = providerOf(parameters).deriveBits(parameters, key, providerOf(measuring).keyLength(measuring));
    return importKey("raw", secret, importing, !!extractable, usages);
  }

  async deriveBits(algorithm: Any, baseKey: unknown, length: Any = null): Promise<ArrayBuffer> {
    needArguments("subtle.deriveBits", 2, arguments.length);
    const bits = length === null ? null : toUnsigned(length, 2 ** 32 - 1, "The length");
    const parameters = normalize(algorithm, "deriveBits");
    return toBuffer(providerOf(parameters).deriveBits(parameters, usable(baseKey, parameters, "deriveBits"), bits));
  }

  async importKey(format: Any, keyData: Any, algorithm: Any, extractable: Any, keyUsages: Any): Promise<CryptoKey> {
    needArguments("subtle.importKey", 5, arguments.length);
    const [form, usages] = [toFormat(format), toUsages(keyUsages)];
    const parameters = normalize(algorithm, "importKey");
    const data = form === "jwk" ? toJwk(keyData) : toBytes(keyData, "The key").slice();
    return importKey(form, data, parameters, !!extractable, usages);
  }

  async exportKey(format: Any, key: unknown): Promise<object> {
    needArguments("subtle.exportKey", 2, arguments.length);
    const exported = exportKey(toFormat(format), key);
    return exported instanceof Uint8Array ? toBuffer(exported) : exported;
  }

  async wrapKey(format: Any, key: unknown, wrappingKey: unknown, algorithm: Any): Promise<ArrayBuffer> {
    needArguments("subtle.wrapKey", 4, arguments.length);
    const form = toFormat(format);
    const parameters = normalize(algorithm, "wrapKey", "encrypt");
    const wrapper = usable(wrappingKey, parameters, "wrapKey");
    const exported = exportKey(form, key);
    const bytes = form === "jwk" ? jwkToWrap(exported, parameters) : (exported as Bytes);
    return toBuffer(providerOf(parameters).encrypt(parameters, wrapper, bytes));
  }

  async unwrapKey(
    format: Any,
    wrappedKey: Any,
    unwrappingKey: unknown,
    algorithm: Any,
    type: Any,
    extractable: Any,
    keyUsages: Any,
  ): Promise<CryptoKey> {
    needArguments("subtle.unwrapKey", 7, arguments.length);
    const [form, usages] = [toFormat(format), toUsages(keyUsages)];
    const [parameters, importing] = [normalize(algorithm, "wrapKey", "decrypt"), normalize(type, "importKey")];
    const wrapper = usable(unwrappingKey, parameters, "unwrapKey");
    const bytes = providerOf(parameters).decrypt(parameters, wrapper, toData(wrappedKey));
    const parse = () => toJwk(JSON.parse(new TextDecoder().decode(bytes)));
    const data = form === "jwk" ? attempt("Data", "The wrapped key is not a JSON Web Key", parse) : bytes;
    return importKey(form, data, importing, !!extractable, usages);
  }
}
defineInterface(SubtleCrypto);

/** AES-KW takes only multiples of eight bytes, so the text is filled up with spaces. */
function jwkToWrap(jwk: object, { name }: Parameters): Bytes {
  const text = JSON.stringify(jwk);
  return new TextEncoder().encode(name === "AES-KW" ? text.padEnd(8 * Math.ceil(text.length / 8)) : text);
}

export const subtle: SubtleCrypto = Object.create(SubtleCrypto.prototype);
