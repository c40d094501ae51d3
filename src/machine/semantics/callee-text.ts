import type { Source } from "../../bytecode/code.ts";

/** How far from a call its callee is looked for. */
const REACH = 80;
const NAME_PART = /[\w$#\u00aa-\u1fff\u3001-\ufdff]/;
const CONSTRUCTION = /^new\s+([\w$#.]+)/;

/**
 * The callee of the call at a source offset, such as `user.greet`, for the message when it cannot be called. A call
 * points at the last name of its callee or just behind it, and a construction at its `new`.
 */
export function calleeText({ text }: Source, offset: number): string | undefined {
  const constructed = CONSTRUCTION.exec(text.slice(offset, offset + REACH));
  if (constructed !== null) return constructed[1];
  const floor = Math.max(0, offset - REACH);
  let end = offset;
  while (end < offset + REACH && NAME_PART.test(text[end] ?? "")) end++;

  let path = "";
  for (;;) {
    // TypeScript's mark that a value is not null.
    while (end > floor && text[end - 1] === "!") end--;
    const last = text[end - 1];
    const start = last === ")" || last === "]" ? groupStart(text, floor, end) : nameStart(text, floor, end);
    if (start === end) return undefined;
    const part = text.slice(start, end);
    path = (last === ")" && part.length > 2 ? "(...)" : part) + path;
    const dot = /\s*(\??\.)$/.exec(text.slice(floor, start));
    if (dot !== null && text[start - 2] !== ".") {
      path = dot[1] + path;
      end = start - dot[0].length;
    } else if (last === ")" || last === "]") end = start;
    // These start a construction of something without a name, and a class with the default constructor.
    else return path === "new" || path === "class" ? undefined : path;
  }
}

function nameStart(text: string, floor: number, end: number): number {
  let start = end;
  while (start > floor && NAME_PART.test(text[start - 1])) start--;
  return start;
}

/** The bracket that the one before `end` closes, or `end` if it is out of reach. */
function groupStart(text: string, floor: number, end: number): number {
  for (let at = end - 1, depth = 0; at >= floor; at--) {
    if (text[at] === ")" || text[at] === "]") depth++;
    else if ((text[at] === "(" || text[at] === "[") && --depth === 0) return at;
  }
  return end;
}
