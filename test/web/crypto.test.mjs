// The sandbox's `crypto.subtle` against the host's: each opens, verifies or repeats what the other has made.

import { createHash } from "node:crypto";
import { run, runSync, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";

const box = new Sandbox({ limits: { time: 120_000 } });
box.runSync(`async function subtleCall(method, ...args) {
  const open = async (value) => value?.importing ? crypto.subtle.importKey(...value.importing) : value;
  if (args[0]?.public) args[0].public = await open(args[0].public);
  const close = async (value) => value instanceof CryptoKey ? crypto.subtle.exportKey("jwk", value) : value;
  const result = await crypto.subtle[method](...await Promise.all(args.map(open)));
  return result.privateKey ? { privateKey: await close(result.privateKey), publicKey: await close(result.publicKey) } : close(result);
}`);

/** Both take a key as the arguments for `importKey`, and give one as a JSON Web Key. */
const guest = (...args) => box.call("subtleCall", ...args);
const host = new Function(`return ${box.runSync("String(subtleCall)")}`)();
const key = (...importing) => ({ importing });

const bytes = (length, seed = "") =>
  new Uint8Array(createHash("shake128", { outputLength: length }).update(seed).digest());
const hex = (buffer) => Buffer.from(buffer).toString("hex");
const HASHES = ["SHA-1", "SHA-256", "SHA-384", "SHA-512"];

async function expectSame(method, ...args) {
  const [ours, theirs] = [await guest(method, ...args), await host(method, ...structuredClone(args))];
  if (ours instanceof ArrayBuffer) expect(hex(ours)).toBe(hex(theirs));
  else expect(ours).toEqual(theirs);
  return ours;
}

test.each(HASHES)("%s, and HMAC, HKDF and PBKDF2 with it", async (hash) => {
  for (const length of [0, 55, 56, 64, 111, 112, 1000]) await expectSame("digest", hash, bytes(length));
  await expectSame("sign", "HMAC", key("raw", bytes(200), { name: "HMAC", hash }, false, ["sign"]), bytes(70));
  for (const name of ["HKDF", "PBKDF2"]) {
    const algorithm = { name, hash, salt: bytes(9), info: bytes(3), iterations: 7 };
    const secret = key("raw", bytes(5), name, false, ["deriveBits", "deriveKey"]);
    await expectSame("deriveBits", algorithm, secret, 800);
    await expectSame("deriveKey", algorithm, secret, { name: "AES-GCM", length: 192 }, true, ["encrypt"]);
  }
});

test.each([
  { name: "AES-CBC", iv: bytes(16) },
  { name: "AES-CTR", counter: bytes(16), length: 64 },
  { name: "AES-CTR", counter: new Uint8Array(16).fill(254), length: 3 },
  { name: "AES-GCM", iv: bytes(12) },
  { name: "AES-GCM", iv: bytes(20), additionalData: bytes(21), tagLength: 96 },
])("$name", async (algorithm) => {
  for (const [keyLength, length] of [
    [16, 0],
    [24, 16],
    [32, 100],
  ]) {
    const secret = key("raw", bytes(keyLength), algorithm.name, false, ["encrypt", "decrypt"]);
    const encrypted = await expectSame("encrypt", algorithm, secret, bytes(length));
    expect(hex(await guest("decrypt", algorithm, secret, encrypted))).toBe(hex(bytes(length)));
  }
});

test("AES-GCM refuses altered data, and AES-KW wraps a key", async () => {
  const algorithm = { name: "AES-GCM", iv: bytes(12) };
  const secret = key("raw", bytes(16), algorithm, true, ["encrypt", "decrypt"]);
  const encrypted = new Uint8Array(await guest("encrypt", algorithm, secret, bytes(5)));
  encrypted[0] ^= 1;
  for (const data of [encrypted, bytes(3)]) {
    await expect(guest("decrypt", algorithm, secret, data)).rejects.toMatchObject({ kind: "OperationError" });
  }
  const wrapper = key("raw", bytes(32), "AES-KW", false, ["wrapKey", "unwrapKey"]);
  const wrapped = await expectSame("wrapKey", "raw", secret, wrapper, "AES-KW");
  await expectSame("unwrapKey", "raw", wrapped, wrapper, "AES-KW", algorithm, true, ["encrypt"]);
});

const RSA = { modulusLength: 1024, publicExponent: Uint8Array.of(1, 0, 1), hash: "SHA-256" };

/** A pair that the sandbox has generated, once both sides have written it alike in each format and read that back. */
async function pairFor(algorithm, publicUsages, privateUsages) {
  const { publicKey, privateKey } = await guest("generateKey", algorithm, true, [...publicUsages, ...privateUsages]);
  const halves = [
    ["spki", publicKey, publicUsages],
    ["pkcs8", privateKey, privateUsages],
  ];
  const pair = [];
  for (const [format, jwk, usages] of halves) {
    const encoded = await expectSame("exportKey", format, key("jwk", jwk, algorithm, true, usages));
    pair.push(key(format, encoded, algorithm, true, usages));
    expect(await guest("exportKey", "jwk", pair.at(-1))).toEqual(jwk);
  }
  return pair;
}

test.each([
  { name: "ECDSA", namedCurve: "P-256", hash: "SHA-512" },
  { name: "ECDSA", namedCurve: "P-521", hash: "SHA-1" },
  { name: "Ed25519" },
  { name: "RSASSA-PKCS1-v1_5", ...RSA },
  { name: "RSA-PSS", ...RSA, modulusLength: 1025, saltLength: 20 },
])("$name signs and verifies", async (algorithm) => {
  const [publicKey, privateKey] = await pairFor(algorithm, ["verify"], ["sign"]);
  for (const [signer, verifier] of [
    [guest, host],
    [host, guest],
  ]) {
    const signature = await signer("sign", algorithm, privateKey, bytes(40));
    expect(await verifier("verify", algorithm, publicKey, signature, bytes(40))).toBe(true);
    expect(await verifier("verify", algorithm, publicKey, signature, bytes(41))).toBe(false);
    for (const forged of [new Uint8Array(signature.byteLength), bytes(signature.byteLength), bytes(3)]) {
      expect(await guest("verify", algorithm, publicKey, forged, bytes(40))).toBe(false);
    }
  }
});

test("RSA-OAEP encrypts and decrypts", async () => {
  const algorithm = { name: "RSA-OAEP", ...RSA, label: bytes(4) };
  const [publicKey, privateKey] = await pairFor(algorithm, ["encrypt"], ["decrypt"]);
  for (const [sender, receiver] of [
    [guest, host],
    [host, guest],
  ]) {
    const encrypted = await sender("encrypt", algorithm, publicKey, bytes(62));
    expect(hex(await receiver("decrypt", algorithm, privateKey, encrypted))).toBe(hex(bytes(62)));
    await expect(guest("decrypt", "RSA-OAEP", privateKey, encrypted)).rejects.toMatchObject({ kind: "OperationError" });
  }
  await expect(guest("encrypt", algorithm, publicKey, bytes(63))).rejects.toMatchObject({ kind: "OperationError" });
});

test.each([{ name: "ECDH", namedCurve: "P-384" }, { name: "X25519" }])(
  "$name agrees on a secret",
  async (algorithm) => {
    const [[other], [, own]] = [
      await pairFor(algorithm, [], ["deriveBits"]),
      await pairFor(algorithm, [], ["deriveBits"]),
    ];
    await expectSame("deriveBits", { ...algorithm, public: other }, own, 256);
  },
);

test("a damaged key is a DataError", async () => {
  for (const algorithm of [{ name: "ECDSA", namedCurve: "P-256" }, { name: "Ed25519" }, { name: "RSA-PSS", ...RSA }]) {
    const { privateKey } = await host("generateKey", algorithm, true, ["sign"]);
    const encoded = await host("exportKey", "pkcs8", key("jwk", privateKey, algorithm, true, ["sign"]));
    const other = (await host("generateKey", algorithm, true, ["sign"])).privateKey;
    const mixed = { ...privateKey, d: other.d, dp: other.dp };
    for (const [format, data] of [
      ["pkcs8", encoded.slice(0, -1)],
      ["pkcs8", bytes(50)],
      ["jwk", mixed],
    ]) {
      await expect(guest("importKey", format, data, algorithm, true, ["sign"])).rejects.toMatchObject({
        kind: "DataError",
      });
    }
  }
});

describe("random values", () => {
  const DRAW = "crypto.randomUUID()";

  test("repeat with a seed, and only then", () => {
    expect(runSync(DRAW, { seed: 1 })).toBe(runSync(DRAW, { seed: 1 }));
    expect(new Set([{ seed: 1 }, { seed: 2 }, {}, {}].map((options) => runSync(DRAW, options))).size).toBe(4);
  });

  test("do not follow from a snapshot", async () => {
    const original = new Sandbox();
    original.runSync(`Math.random(); ${DRAW}`);
    const stored = original.snapshot();
    const copies = [original, Sandbox.restore(stored), Sandbox.restore(stored)];
    expect(new Set(copies.map((copy) => copy.runSync(DRAW))).size).toBe(3);
    expect(await run(DRAW)).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  });
});
