/** Cuts the pattern of a whole URL into those of its components: https://urlpattern.spec.whatwg.org/#constructor-string-parsing */

import { compile, type Init, matchesSpecialScheme, type Name } from "./components.ts";
import { tokenize } from "./pattern.ts";

/** A token that is inside no braces, or a whole group in braces. */
interface Piece {
  readonly index: number;
  readonly end: number;
  /** The character, if it can separate components. */
  readonly mark: string;
}

function piecesOf(text: string): Piece[] {
  const tokens = tokenize(text);
  const pieces: Piece[] = [];
  let depth = 0;
  tokens.slice(0, -1).forEach(({ type, index, value }, i) => {
    const isModifier = ["name", "regexp", "}", "*"].includes(tokens[i - 1]?.type);
    const isPlain = ["char", "escaped", "invalid"].includes(type) || (value === "?" && !isModifier);
    if (depth === 0) pieces.push({ index, end: tokens[i + 1].index, mark: isPlain ? value : "" });
    depth = Math.max(depth + (type === "{" ? 1 : type === "}" ? -1 : 0), 0);
  });
  return pieces;
}

export function splitPattern(text: string): Init {
  const pieces = piecesOf(text);
  const init: Init = {};
  let position = 0;
  let start = 0;

  const markAt = (index: number): string | undefined => pieces[index]?.mark;
  /** The first piece from here on that is one of the marks, or else the end. */
  function find(marks: string): number {
    let index = position;
    while (index < pieces.length && !(pieces[index].mark && marks.includes(pieces[index].mark))) index++;
    return index;
  }
  function cut(name: Name, end: number): void {
    init[name] = text.slice(start, pieces[end]?.index);
    position = end;
    start = pieces[end]?.index;
  }
  function skip(mark: string): boolean {
    if (markAt(position) !== mark) return false;
    start = pieces[position++].end;
    return true;
  }

  function readAuthority(): void {
    if (markAt(find("@/?#")) === "@") {
      cut("username", find(":@"));
      if (skip(":")) cut("password", find("@"));
      skip("@");
    }
    const end = find("/?#");
    let colon = position;
    for (let brackets = 0; colon < end && (brackets !== 0 || markAt(colon) !== ":"); colon++) {
      brackets += markAt(colon) === "[" ? 1 : markAt(colon) === "]" ? -1 : 0;
    }
    cut("hostname", colon);
    if (skip(":")) cut("port", end);
    else init.port = "";
  }

  let isSpecial = false;
  let hasAuthority = false;
  if (find(":") < pieces.length) {
    cut("protocol", find(":"));
    skip(":");
    isSpecial = matchesSpecialScheme(compile("protocol", init.protocol as string));
    hasAuthority = (markAt(position + 1) === "/" && skip("/") && skip("/")) || isSpecial;
    if (hasAuthority) readAuthority();
    else Object.assign(init, { hostname: "", port: "" });
  }
  const isOpaque = init.protocol !== undefined && !hasAuthority;
  const isAtQuery = markAt(position) === "?" || markAt(position) === "#";
  if (hasAuthority ? markAt(position) === "/" : isOpaque || !isAtQuery) cut("pathname", find("?#"));
  else if (hasAuthority && isAtQuery) init.pathname = isSpecial ? "/" : "";
  if (skip("?")) cut("search", find("#"));
  if (skip("#")) {
    if (init.pathname !== undefined) init.search ??= "";
    cut("hash", pieces.length);
  }
  return init;
}
