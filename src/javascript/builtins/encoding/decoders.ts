/** The host's decoders, and our own for the two encodings that some hosts lack. */

interface Decoder {
  readonly encoding: string;
  decode(bytes: Uint8Array, options: { stream: boolean }): string;
}

/** From byte 0xA0 on. */
const LATIN_10 =
  "\u00a0ĄąŁ€„Š§š©Ș«Ź\u00adźŻ°±ČłŽ”¶·žčș»ŒœŸżÀÁÂĂÄĆÆÇÈÉÊËÌÍÎÏĐŃÒÓÔŐÖŚŰÙÚÛÜĘȚßàáâăäćæçèéêëìíîïđńòóôőöśűùúûüęțÿ";

const OWN = new Map<string, (byte: number) => number>([
  ["iso-8859-16", (byte) => (byte < 0xa0 ? byte : LATIN_10.charCodeAt(byte - 0xa0))],
  ["x-user-defined", (byte) => (byte < 0x80 ? byte : 0xf700 + byte)],
]);

/** It keeps byte order marks, because Deno's would drop one at the start of every piece. Throws for an unknown label. */
export function decoderFor(label: string, fatal = false): Decoder {
  const encoding = label.replace(/^[\t\n\f\r ]+|[\t\n\f\r ]+$/g, "").toLowerCase();
  const unitOf = OWN.get(encoding);
  if (unitOf === undefined) return new TextDecoder(label, { fatal, ignoreBOM: true });
  return { encoding, decode: (bytes) => Array.from(bytes, (byte) => String.fromCharCode(unitOf(byte))).join("") };
}
