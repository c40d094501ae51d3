/**
 * Reads host strings in code that meets all kinds of them. To V8 a rope, a slice, an interned string and a wide one
 * are each a class, so `text.length` or `text.charCodeAt` soon becomes a generic look-up that costs several times the
 * read itself. These forms need no look-up, and its optimiser inlines them.
 */

const { charAt, charCodeAt, indexOf, slice } = String.prototype;

// biome-ignore lint/style/useTemplate: adding the empty string compiles to a check, and a template to a call
export const lengthOf = (text: string): number => (text + "").length;

/** The index must be in range, or V8 stops inlining this everywhere. */
export const unitOf = (text: string, index: number): number => charCodeAt.call(text, index);

/** The index must be in range. */
export const characterOf = (text: string, index: number): string => charAt.call(text, index);

export const sliceOf = (text: string, start: number, end: number): string => slice.call(text, start, end);

export const indexIn = (text: string, part: string, from: number): number => indexOf.call(text, part, from);

/** A flat string that keeps no other alive, as a slice or a rope would. */
export const copyOf = (text: string): string => [text.slice(0, 1), text.slice(1)].join("");

/** The host compares interned strings by address. Using one as a key interns it. */
export function interned(text: string): string {
  const holder = Object.create(null);
  holder[text] = true;
  return Object.keys(holder)[0];
}
