import { LONGEST_SHARED_TEXT, TextForm } from "./byte-writer.ts";
import { damaged } from "./format-error.ts";

/** Up to here, a loop is quicker than a call of the host's decoder. */
const LONGEST_HAND_DECODED = 12;
const UNITS_PER_CHUNK = 4096;

let utf8: InstanceType<typeof TextDecoder> | undefined;

const endsEarly = (): Error => damaged("the content ends too early");

/** Reads what a ByteWriter wrote. Whatever the bytes hold, it throws nothing but a FormatError. */
export class ByteReader {
  private at = 0;
  private readonly words: DataView;
  private readonly texts: string[] = [];

  constructor(private readonly bytes: Uint8Array) {
    this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get size(): number {
    return this.bytes.length;
  }

  byte(): number {
    if (this.at >= this.bytes.length) throw endsEarly();
    return this.bytes[this.at++];
  }

  unsigned(): number {
    const first = this.byte();
    return first < 0x80 ? first : this.longUnsigned(first);
  }

  private longUnsigned(first: number): number {
    let value = first & 0x7f;
    for (let shift = 7; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    throw damaged("a number is too long");
  }

  signed(): number {
    const value = this.unsigned();
    return (value >>> 1) ^ -(value & 1);
  }

  /** How many items follow. Each takes at least a byte, so a false count cannot make the host allocate much. */
  count(): number {
    const count = this.unsigned();
    if (count > this.bytes.length - this.at) throw damaged("a list is longer than what is left");
    return count;
  }

  /** An entry of a table that was read earlier. */
  entry<T>(table: readonly T[], index: number = this.unsigned()): T {
    if (index >= table.length) throw damaged("a reference leads nowhere");
    return table[index];
  }

  double(): number {
    return this.words.getFloat64(this.take(8), true);
  }

  /** A copy, in a buffer of its own. */
  binary(): Uint8Array {
    return new Uint8Array(this.view());
  }

  /** The same in place. */
  view(): Uint8Array {
    return this.span(this.unsigned());
  }

  text(): string {
    const header = this.unsigned();
    const form = header & 3;
    if (form === TextForm.Repeated) return this.entry(this.texts, header >>> 2);
    const text = form === TextForm.Utf8 ? this.utf8(header >>> 2) : this.utf16(header >>> 2);
    if (text.length <= LONGEST_SHARED_TEXT) this.texts.push(text);
    return text;
  }

  finish(): void {
    if (this.at < this.bytes.length) throw damaged("something follows the content");
  }

  private utf8(size: number): string {
    if (size <= LONGEST_HAND_DECODED) {
      const { bytes } = this;
      const start = this.take(size);
      let text = "";
      for (let i = start; i < this.at && bytes[i] < 0x80; i++) text += String.fromCharCode(bytes[i]);
      if (text.length === size) return text;
      this.at = start;
    }
    utf8 ??= new TextDecoder("utf-8", { ignoreBOM: true });
    return utf8.decode(this.span(size));
  }

  private utf16(length: number): string {
    const start = this.take(2 * length);
    const chunks: string[] = [];
    for (let done = 0; done < length; done += UNITS_PER_CHUNK) {
      const units = new Array<number>(Math.min(UNITS_PER_CHUNK, length - done));
      for (let i = 0; i < units.length; i++) units[i] = this.words.getUint16(start + 2 * (done + i), true);
      chunks.push(String.fromCharCode(...units));
    }
    return chunks.join("");
  }

  private span(size: number): Uint8Array {
    return this.bytes.subarray(this.take(size), this.at);
  }

  private take(size: number): number {
    const start = this.at;
    if (size > this.bytes.length - start) throw endsEarly();
    this.at = start + size;
    return start;
  }
}
