/** https://url.spec.whatwg.org/#percent-encoded-bytes. The text must be well formed. */

export function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0);
  return code > 127 ? encodeURIComponent(character) : `${code < 16 ? "%0" : "%"}${code.toString(16).toUpperCase()}`;
}

/** `set` matches the characters to escape, and has the flags `g` and `u`. */
export const percentEncode = (text: string, set: RegExp): string => text.replace(set, escapeCharacter);

/** Bytes that are not UTF-8 become U+FFFD. */
export function percentDecode(text: string): string {
  if (!text.includes("%")) return text;
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) =>
    decoder.decode(Uint8Array.from(run.slice(1).split("%"), (hex) => Number.parseInt(hex, 16))),
  );
}
