/** Colours for a terminal, and the room that a text takes in one. */

/** The codes that start and end each style. */
const CODES = {
  number: [33, 39],
  string: [32, 39],
  special: [36, 39],
  undefined: [90, 39],
  null: [1, 22],
  date: [35, 39],
  regexp: [31, 39],
} as const;

export type Style = keyof typeof CODES;

/** Node has more names for the same colours. */
const ALIASES: Readonly<Record<string, Style>> = { bigint: "number", boolean: "number", symbol: "string" };

export const styleNamed = (name: string): Style | undefined =>
  Object.hasOwn(CODES, name) ? (name as Style) : Object.hasOwn(ALIASES, name) ? ALIASES[name] : undefined;

export const paint = (text: string, style: Style): string => `\x1b[${CODES[style][0]}m${text}\x1b[${CODES[style][1]}m`;

// biome-ignore lint/suspicious/noControlCharactersInRegex: that is what starts a colour
const COLOUR = /\x1b\[\d+m/g;
const NOT_ASCII = /[^ -~]/;

export const withoutColours = (text: string): string => (text.includes("\x1b") ? text.replace(COLOUR, "") : text);

/** In columns: marks take none, and East Asian characters and emoji take two. */
export function widthOf(text: string): number {
  const plain = withoutColours(text);
  if (!NOT_ASCII.test(plain)) return plain.length;
  const wide =
    /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}]/u;
  let width = 0;
  for (const character of plain)
    if (!/[\p{Mn}\p{Me}\p{Cc}\p{Cf}]/u.test(character)) width += wide.test(character) ? 2 : 1;
  return width;
}
