import { bigIntOf, type GuestBigInt, LargeBigInt } from "../../../heap/bigints.ts";
import type { Slot } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { hashText, LongString } from "../../../heap/strings.ts";

/** A key that the host's Map would compare by identity, or hash by a small part of it. */
export type ContentKey = LongString | GuestBigInt;

const HASHED_ABOVE = -(2n ** 64n);
const HASHED_BELOW = 2n ** 64n;

export function isContentKey(key: Slot): key is ContentKey {
  if (typeof key === "object") return key instanceof LongString || key instanceof LargeBigInt;
  return typeof key === "bigint" && (key <= HASHED_ABOVE || key >= HASHED_BELOW);
}

interface Entry {
  readonly key: ContentKey;
  readonly position: number;
}

// Neither flattens a string for good nor charges: a table is also rebuilt where there is no meter.
const contentOf = (key: ContentKey): string | bigint => (key instanceof LongString ? key.peek() : bigIntOf(key));

function hashOfKey(key: ContentKey): number {
  if (!(key instanceof LongString)) return hashText(bigIntOf(key).toString(32));
  key.hash ||= hashText(key.peek());
  return key.hash;
}

/** The positions of a table's content keys. */
export class ContentIndex {
  private readonly buckets = new Map<number, Entry[]>();

  /** Pays for hashing the key and for comparing it with each that has its hash. */
  find(meter: Meter, key: ContentKey): number {
    if (key instanceof LongString) key.text(meter);
    const size = key instanceof LongString ? key.length : key instanceof LargeBigInt ? key.bits / 2 : 128;
    meter.chargeText(size);
    const bucket = this.buckets.get(hashOfKey(key)) ?? [];
    if (bucket.length > 1) meter.chargeText(size * bucket.length);
    const content = contentOf(key);
    return bucket.find((entry) => contentOf(entry.key) === content)?.position ?? -1;
  }

  add(key: ContentKey, position: number): void {
    const hash = hashOfKey(key);
    const entry = { key, position };
    if (this.buckets.get(hash)?.push(entry) === undefined) this.buckets.set(hash, [entry]);
  }

  remove(key: ContentKey, position: number): void {
    const hash = hashOfKey(key);
    const others = this.buckets.get(hash)?.filter((entry) => entry.position !== position) ?? [];
    if (others.length === 0) this.buckets.delete(hash);
    else this.buckets.set(hash, others);
  }
}
