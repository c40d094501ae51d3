/** The low two bits of a text's header. The other bits are its size, or its place among the earlier texts. */
export const enum TextForm {
  Repeated,
  Utf8,
  /** For texts with a lone surrogate, which UTF-8 cannot hold. */
  Utf16,
}

/** A text up to this length is written once, and referred to after that. */
export const LONGEST_SHARED_TEXT = 256;
/** The writer then forgets them and starts again, well below the size at which a host Map fails. */
const MAX_SHARED_TEXTS = 2 ** 20;

/** Longer runs of bytes are copied only once, when all the parts are joined. */
const LONGEST_COPIED = 512;
const LARGEST_BUFFER = 2 ** 20;

/** The first is far quicker to look for. */
const SURROGATE = /[\ud800-\udfff]/;
const LONE_SURROGATE = /\p{Surrogate}/u;
/** Looking it up on each text is slow where V8 meets many kinds of string. */
const { charCodeAt } = String.prototype;

/** Leaves room before and after the parts. */
export function joined(parts: readonly Uint8Array[], before: number, after: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((size, { length }) => size + length, before + after));
  let at = before;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** Writes numbers and texts, in the encodings of docs/formats.md. */
export class ByteWriter {
  private buffer = new Uint8Array(1024);
  private view = new DataView(this.buffer.buffer);
  /** What comes before the bytes from `start` to `size` of the buffer. */
  private readonly earlier: Uint8Array[] = [];
  private start = 0;
  private size = 0;
  private readonly texts = new Map<string, number>();
  private textCount = 0;

  byte(value: number): void {
    this.makeRoom(1);
    this.buffer[this.size++] = value;
  }

  /** An integer from 0 to 2 ** 32 - 1, seven bits to a byte. */
  unsigned(value: number): void {
    this.makeRoom(5);
    let rest = value >>> 0;
    for (; rest > 0x7f; rest >>>= 7) this.buffer[this.size++] = rest | 0x80;
    this.buffer[this.size++] = rest;
  }

  /** A 32-bit integer, with the sign in the lowest bit so that small negative ones stay short. */
  signed(value: number): void {
    this.unsigned((value << 1) ^ (value >> 31));
  }

  double(value: number): void {
    this.makeRoom(8);
    this.view.setFloat64(this.size, value, true);
    this.size += 8;
  }

  binary(bytes: Uint8Array): void {
    this.unsigned(bytes.length);
    this.append(bytes);
  }

  text(text: string): void {
    const { length } = text;
    if (length <= LONGEST_SHARED_TEXT) {
      const index = this.texts.get(text);
      if (index !== undefined) {
        this.unsigned(index * 4 + TextForm.Repeated);
        return;
      }
      if (this.texts.size === MAX_SHARED_TEXTS) this.texts.clear();
      this.texts.set(text, this.textCount++);
      if (this.ascii(text, length)) return;
    }
    if (SURROGATE.test(text) && LONE_SURROGATE.test(text)) {
      this.unsigned(length * 4 + TextForm.Utf16);
      this.makeRoom(2 * length);
      for (let i = 0; i < length; i++, this.size += 2) this.view.setUint16(this.size, text.charCodeAt(i), true);
    } else {
      const bytes = new TextEncoder().encode(text);
      this.unsigned(bytes.length * 4 + TextForm.Utf8);
      this.append(bytes);
    }
  }

  /** What has been written, in order. Long binaries are not copied, so they must not have changed since. */
  parts(): Uint8Array[] {
    return [...this.earlier, this.buffer.subarray(this.start, this.size)];
  }

  /** The same in one piece. */
  finish(): Uint8Array {
    return joined(this.parts(), 0, 0);
  }

  /** Writes nothing, and gives false, if the text is not ASCII. */
  private ascii(text: string, length: number): boolean {
    this.makeRoom(5 + length);
    const { buffer, size } = this;
    this.unsigned(length * 4 + TextForm.Utf8);
    const first = this.size;
    let all = 0;
    for (let i = 0; i < length; i++) {
      const unit = charCodeAt.call(text, i);
      all |= unit;
      buffer[first + i] = unit;
    }
    this.size = all < 0x80 ? first + length : size;
    return all < 0x80;
  }

  private append(bytes: Uint8Array): void {
    if (bytes.length > LONGEST_COPIED) {
      this.earlier.push(this.buffer.subarray(this.start, this.size), bytes);
      this.start = this.size;
      return;
    }
    this.makeRoom(bytes.length);
    this.buffer.set(bytes, this.size);
    this.size += bytes.length;
  }

  private makeRoom(count: number): void {
    if (this.size + count > this.buffer.length) this.startBuffer(count);
  }

  private startBuffer(count: number): void {
    this.earlier.push(this.buffer.subarray(this.start, this.size));
    this.buffer = new Uint8Array(Math.max(Math.min(4 * this.buffer.length, LARGEST_BUFFER), count));
    this.view = new DataView(this.buffer.buffer);
    this.start = 0;
    this.size = 0;
  }
}
