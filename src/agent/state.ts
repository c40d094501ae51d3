/** The bytes of a waiting script: a signature, the length of its record, the record as JSON, and the snapshot. */

import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { FormatError } from "../index.ts";

/** It is signed with the bytes, so that nothing else that the secret has signed passes for a state. */
const PURPOSE = "cordon/agent state 1\n";
const SIGNATURE_BYTES = 32;
const HEADER_BYTES = SIGNATURE_BYTES + 4;

let processSecret: Uint8Array | undefined;

export type Secret = string | Uint8Array | undefined;

function signatureOf(body: Uint8Array, secret: Secret): Uint8Array {
  processSecret ??= randomBytes(SIGNATURE_BYTES);
  const key = typeof secret === "string" ? utf8ToBytes(secret) : (secret ?? processSecret);
  return hmac.create(sha256, key).update(utf8ToBytes(PURPOSE)).update(body).digest();
}

export function seal(record: unknown, snapshot: Uint8Array, secret: Secret): Uint8Array {
  const json = utf8ToBytes(JSON.stringify(record));
  const state = concatBytes(new Uint8Array(HEADER_BYTES), json, snapshot);
  new DataView(state.buffer).setUint32(SIGNATURE_BYTES, json.length);
  state.set(signatureOf(state.subarray(SIGNATURE_BYTES), secret));
  return state;
}

export function unseal<Stored>(state: Uint8Array, secret: Secret): { record: Stored; snapshot: Uint8Array } {
  if (!(state instanceof Uint8Array)) throw new TypeError("The state must be the Uint8Array of a waiting result");
  // It takes the same time wherever the bytes differ.
  const signature = signatureOf(state.subarray(SIGNATURE_BYTES), secret);
  const difference = signature.reduce((bits, byte, index) => bits | (byte ^ state[index]), 0);
  if (difference !== 0 || state.length < HEADER_BYTES) {
    throw new FormatError("The state's signature is wrong: it was altered, or signed with another secret");
  }
  const end = HEADER_BYTES + new DataView(state.buffer, state.byteOffset).getUint32(SIGNATURE_BYTES);
  const record = JSON.parse(new TextDecoder().decode(state.subarray(HEADER_BYTES, end)));
  return { record, snapshot: state.subarray(end) };
}
