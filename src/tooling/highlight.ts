/** Colours a line as it is typed. Most such lines are not valid yet, so patterns do better here than the parsers. */

import type { Language, SourceLanguage } from "../bytecode/code.ts";
import { paint, type Style } from "../javascript/inspect/style.ts";

export const KEYWORDS =
  `async await break case catch class const continue debugger default delete do else export extends
false finally for function if import in instanceof let new null of return static super switch this throw true try typeof
using var void while with yield`.split(/\s/);

/** A group is named after its style. The last choice of each pattern skips a name, so that no match starts inside it. */
const PATTERNS: Record<Language, () => RegExp> = {
  javascript: () =>
    new RegExp(
      [
        String.raw`(?<undefined>//.*|/\*[^]*?(?:\*/|$))`,
        String.raw`(?<string>(?<quote>["'\x60])(?:\\[^]?|(?!\k<quote>)[^\\])*(?:\k<quote>|$))`,
        String.raw`(?<regexp>/(?<=(?:^|[(,=:[!&|?{;])\s*/)(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[\n])+/[a-z]*)`,
        String.raw`(?<number>\d[\w.]*)`,
        String.raw`(?<special>(?<![^.]\.)(?:${KEYWORDS.join("|")})(?![\p{ID_Continue}$]))`,
        String.raw`[\p{ID_Continue}$]+`,
      ].join("|"),
      "gu",
    ),
  apfl: () => {
    const inName = String.raw`(?:(?!->)[^\s()[\]{}~.@;,?#:"'\\])`;
    return new RegExp(
      [
        "(?<undefined>#.*)",
        String.raw`(?<string>"(?:\\[^]?|[^"\\])*(?:"|$)|'${inName}+)`,
        String.raw`(?<number>-?\d(?:\.\d|${inName})*|(?:nil|true|false)(?!${inName}))`,
        "(?<special>->|::|:=|~)",
        `${inName}+`,
      ].join("|"),
      "gu",
    );
  },
};

const STYLES: Style[] = ["undefined", "string", "regexp", "number", "special"];

/** The text with a terminal's colour codes. */
export function highlight(text: string, language: SourceLanguage): string {
  return text.replace(PATTERNS[language === "apfl" ? language : "javascript"](), (token, ...rest) => {
    const groups: Record<string, string | undefined> = rest.at(-1);
    const style = STYLES.find((name) => groups[name] !== undefined);
    return style === undefined ? token : paint(token, style);
  });
}
