import type { Source } from "../../bytecode/code.ts";

/** How far from a call its callee is looked for. */
const REACH = 80;
const NAME_PART = /[\w$#\u00aa-\u1fff\u3001-\ufdff]/;
const CONSTRUCTION = /^new\s+([\w$#.]+)/;
const AFTER_NEW = /(?:^|[^\w$.])new\s+$/;
const INTERMEDIATE = "(intermediate value)";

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

  const parts: string[] = [];
  for (;;) {
    // TypeScript's mark that a value is not null.
    while (end > floor && text[end - 1] === "!") end--;
    const last = text[end - 1];
    const isGroup = last === ")" || last === "]";
    const start = isGroup ? groupStart(text, floor, end) : nameStart(text, floor, end);
    if (start === end) break;
    const part = last === ")" && end - start > 2 ? "(...)" : text.slice(start, end);
    const dot = /\s*(\??\.)$/.exec(text.slice(floor, start));
    const isMember = dot !== null && text[start - 2] !== ".";
    parts.unshift(isMember ? dot[1] + part : part);
    end = isMember ? start - dot[0].length : start;
    if (!isMember && !isGroup) break;
  }
  return pathOf(parts, AFTER_NEW.test(text.slice(floor, end)));
}

/** As in V8, a start that has no name, such as a construction or an expression in parentheses, is an intermediate value. */
function pathOf(parts: string[], followsNew: boolean): string | undefined {
  const [first] = parts;
  // These start a construction of something without a name, and a class with the default constructor.
  if (first === undefined || (parts.length === 1 && (first === "new" || first === "class"))) return undefined;
  const args = followsNew ? parts.findIndex((part, i) => i > 0 && part.startsWith("(")) : -1;
  if (args > 0) return INTERMEDIATE + parts.slice(args + 1).join("");
  if (first.startsWith("(")) return parts.length === 1 ? undefined : INTERMEDIATE + parts.slice(1).join("");
  return (/^[?.]/.test(first) ? INTERMEDIATE : "") + parts.join("");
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
