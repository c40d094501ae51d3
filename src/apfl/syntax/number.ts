const NUMBER = /^-?(?:\d+(?:\.\d+)?(?:e[+-]?\d+)?|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;

/** The value of a number literal, or undefined if the text is not one. */
export function readNumber(text: string): number | undefined {
  if (!NUMBER.test(text)) return undefined;
  return text[0] === "-" ? -Number(text.slice(1)) : Number(text);
}
