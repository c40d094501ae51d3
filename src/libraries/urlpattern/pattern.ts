/** The pattern of one component of a URL: https://urlpattern.spec.whatwg.org/#pattern-strings */

export interface Token {
  /** "{", "}", "*", "?" (which stands for "+" too), "name", "regexp", "char", "escaped", "invalid" or "end". */
  readonly type: string;
  readonly index: number;
  readonly value: string;
}

const NAME = /[$_\p{ID_Start}][$\p{Join_Control}\p{ID_Continue}]*/uy;

const startsWithNamePart = (text: string): boolean => /^[$\p{Join_Control}\p{ID_Continue}]/u.test(text);

const characterAt = (text: string, index: number): string => [...text.slice(index, index + 2)][0] ?? "";

/** Where the regular expression that opens at `start` ends, or -1 if it is not valid. */
function regexpEnd(text: string, start: number): number {
  if (text[start + 1] === "?" || text[start + 1] === ")") return -1;
  for (let at = start + 1, depth = 1; text.charCodeAt(at) < 128; at++) {
    if (text[at] === "\\") {
      if (!(text.charCodeAt(++at) < 128)) break;
    } else if (text[at] === ")" && --depth === 0) return at + 1;
    else if (text[at] === "(") {
      if (text[at + 1] !== "?") break;
      depth++;
    }
  }
  return -1;
}

function tokenAt(text: string, index: number): [type: string, value: string, end: number] {
  const character = characterAt(text, index);
  const next = index + character.length;
  if (character === "\\" && next < text.length) {
    const escaped = characterAt(text, next);
    return ["escaped", escaped, next + escaped.length];
  }
  if (character === ":") {
    NAME.lastIndex = next;
    const name = NAME.exec(text)?.[0];
    if (name !== undefined) return ["name", name, next + name.length];
  } else if (character === "(") {
    const end = regexpEnd(text, index);
    if (end >= 0) return ["regexp", text.slice(next, end - 1), end];
  }
  const type = "\\:(".includes(character) ? "invalid" : "{}*?".includes(character) ? character : "char";
  return [character === "+" ? "?" : type, character, next];
}

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let index = 0; index < text.length; ) {
    const [type, value, end] = tokenAt(text, index);
    tokens.push({ type, index, value });
    index = end;
  }
  tokens.push({ type: "end", index: text.length, value: "" });
  return tokens;
}

export interface Syntax {
  /** What a name without an expression does not match. */
  readonly delimiter: string;
  /** What counts as part of the group that follows it. */
  readonly prefix: string;
  readonly encode: (text: string) => string;
}

interface Part {
  /** Empty for fixed text. A group without a name has a number. */
  readonly name: string;
  /** The text, or the source of a regular expression. */
  readonly value: string;
  readonly modifier: string;
  readonly prefix: string;
  readonly suffix: string;
}

const ANYTHING = ".*";

const escapeRegExp = (text: string): string => text.replace(/[.+*?^${}()[\]|/\\]/g, "\\$&");

export const escapePattern = (text: string): string => text.replace(/[+*?:{}()\\]/g, "\\$&");

const segmentOf = ({ delimiter }: Syntax): string => `[^${escapeRegExp(delimiter)}]+?`;

// https://urlpattern.spec.whatwg.org/#parse-a-pattern-string
function parse(pattern: string, syntax: Syntax): Part[] {
  const tokens = tokenize(pattern);
  const parts: Part[] = [];
  const names = new Set<string>();
  let [position, numbered, pending] = [0, 0, ""];

  const take = (type: string): string | undefined =>
    tokens[position].type === type ? tokens[position++].value : undefined;
  const takeCharacter = () => take("char") ?? take("escaped");
  const takeModifier = () => take("?") ?? take("*") ?? "";
  function takeText(): string {
    let text = "";
    for (let next = takeCharacter(); next !== undefined; next = takeCharacter()) text += next;
    return text;
  }
  function takeGroup(): [name?: string, source?: string] {
    const name = take("name");
    return [name, take("regexp") ?? (name !== undefined ? segmentOf(syntax) : take("*") && ANYTHING)];
  }
  function expect(type: string): void {
    const { index, value } = tokens[position];
    if (take(type) === undefined) throw new TypeError(`unexpected ${value ? `"${value}"` : "end"} at ${index}`);
  }
  function addFixed(text: string, modifier = ""): void {
    if (text !== "") parts.push({ name: "", value: syntax.encode(text), modifier, prefix: "", suffix: "" });
  }
  function flush(): void {
    addFixed(pending);
    pending = "";
  }
  function addPart(prefix: string, [given, value]: ReturnType<typeof takeGroup>, suffix: string): void {
    const modifier = takeModifier();
    if (value === undefined && modifier === "") {
      pending += prefix;
      return;
    }
    flush();
    if (value === undefined) addFixed(prefix, modifier);
    else {
      const name = given ?? `${numbered++}`;
      if (names.has(name)) throw new TypeError(`the name "${name}" is used twice`);
      names.add(name);
      parts.push({ name, value, modifier, prefix: syntax.encode(prefix), suffix: syntax.encode(suffix) });
    }
  }

  while (position < tokens.length) {
    const character = take("char");
    const group = takeGroup();
    if (group[1] !== undefined) {
      const isPrefix = character === syntax.prefix;
      if (!isPrefix) pending += character ?? "";
      addPart(isPrefix ? character : "", group, "");
      continue;
    }
    const fixed = character ?? take("escaped");
    if (fixed !== undefined) pending += fixed;
    else if (take("{") !== undefined) {
      const [prefix, inner, suffix] = [takeText(), takeGroup(), takeText()];
      expect("}");
      addPart(prefix, inner, suffix);
    } else {
      flush();
      expect("end");
    }
  }
  return parts;
}

// https://urlpattern.spec.whatwg.org/#generate-a-regular-expression-and-name-list
function sourceOf(part: Part): string {
  const { name, value, modifier } = part;
  if (name === "") return modifier === "" ? escapeRegExp(value) : `(?:${escapeRegExp(value)})${modifier}`;
  const [prefix, suffix] = [escapeRegExp(part.prefix), escapeRegExp(part.suffix)];
  const repeats = modifier === "*" || modifier === "+";
  if (prefix + suffix === "") return repeats ? `((?:${value})${modifier})` : `(${value})${modifier}`;
  if (!repeats) return `(?:${prefix}(${value})${suffix})${modifier}`;
  return `(?:${prefix}((?:${value})(?:${suffix}${prefix}(?:${value}))*)${suffix})${modifier === "*" ? "?" : ""}`;
}

const isNumbered = ({ name }: Part): boolean => /^\d/.test(name);

// https://urlpattern.spec.whatwg.org/#generate-a-pattern-string
function textOf(part: Part, previous: Part | undefined, next: Part | undefined, syntax: Syntax): string {
  const { name, value, modifier, prefix, suffix } = part;
  if (name === "") return modifier === "" ? escapePattern(value) : `{${escapePattern(value)}}${modifier}`;
  const isNamed = !isNumbered(part);
  const isBareName = isNamed && value === segmentOf(syntax);
  const wouldRunOn =
    next !== undefined &&
    next.prefix + next.suffix === "" &&
    (next.name ? isNumbered(next) : startsWithNamePart(next.value));
  const wouldTakePrefix = prefix === "" && previous?.name === "" && previous.value.at(-1) === syntax.prefix;
  const needsBraces =
    suffix !== "" ||
    (prefix !== "" && prefix !== syntax.prefix) ||
    (isBareName && modifier === "" && wouldRunOn) ||
    wouldTakePrefix;
  const standsApart = !previous?.name || previous.modifier !== "" || needsBraces || prefix !== "";
  const expression = isBareName ? "" : value === ANYTHING && !isNamed && standsApart ? "*" : `(${value})`;
  const gap = isBareName && startsWithNamePart(suffix) ? "\\" : "";
  const text = escapePattern(prefix) + (isNamed ? `:${name}` : "") + expression + gap + escapePattern(suffix);
  return (needsBraces ? `{${text}}` : text) + modifier;
}

export interface Component {
  readonly text: string;
  readonly regexp: RegExp;
  readonly names: string[];
  readonly hasRegExpGroups: boolean;
}

export function compileComponent(what: string, pattern: string, syntax: Syntax, ignoreCase = false): Component {
  try {
    const parts = parse(pattern, syntax);
    const groups = parts.filter(({ name }) => name !== "");
    return {
      text: parts.map((part, i) => textOf(part, parts[i - 1], parts[i + 1], syntax)).join(""),
      regexp: new RegExp(`^${parts.map(sourceOf).join("")}$`, ignoreCase ? "vi" : "v"),
      names: groups.map(({ name }) => name),
      hasRegExpGroups: groups.some(({ value }) => value !== ANYTHING && value !== segmentOf(syntax)),
    };
  } catch (error) {
    throw new TypeError(`Invalid ${what} pattern ${JSON.stringify(pattern)}: ${(error as Error).message}`);
  }
}
