/** How strings, numbers and keys are written. */

const ESCAPES: Readonly<Record<string, string>> = {
  "\b": "\\b",
  "\t": "\\t",
  "\n": "\\n",
  "\f": "\\f",
  "\r": "\\r",
  "\\": "\\\\",
  "'": "\\'",
};

function escapeOf(character: string): string {
  const digits = character.charCodeAt(0).toString(16);
  return ESCAPES[character] ?? (digits.length > 2 ? `\\u${digits}` : `\\x${digits.toUpperCase().padStart(2, "0")}`);
}

export const escapeText = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\\]/gu, escapeOf);

/** In the first kind of quotes that the text does not contain. */
export function quote(text: string): string {
  const escaped = escapeText(text);
  if (!text.includes("'")) return `'${escaped}'`;
  if (!text.includes('"')) return `"${escaped}"`;
  return text.includes("`") || text.includes("${") ? `'${escaped.replaceAll("'", "\\'")}'` : `\`${escaped}\``;
}

export const numberText = (value: number): string => (Object.is(value, -0) ? "-0" : `${value}`);

/** Puts `_` between groups of three digits, counted from the decimal point. */
export function withSeparators(text: string): string {
  const [, sign, whole, fraction] = /^(-?)(\d+)(\.\d+)?$/.exec(text) ?? [];
  if (whole === undefined) return text;
  const lead = whole.length % 3 || 3;
  const groups = whole.slice(lead).replace(/\d{3}/g, "_$&");
  return sign + whole.slice(0, lead) + groups + (fraction?.replace(/\d{3}(?=\d)/g, "$&_") ?? "");
}

export const isPlainKey = (key: string): boolean => /^[a-zA-Z_]\w*$/.test(key);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
