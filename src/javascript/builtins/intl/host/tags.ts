/** The parts of a canonical language tag that older hosts have no accessor for: https://unicode.org/reports/tr35/#Identifiers */

const VARIANTS = /^([a-z]+(?:-[A-Z][a-z]{3})?(?:-[A-Z]{2}|-\d{3}(?!\w))?)((?:-\w{4,8})*)/;

export const variantsOf = (tag: string): string | undefined => VARIANTS.exec(tag)?.[2].slice(1) || undefined;

export const withVariants = (tag: string, variants: string): string =>
  tag.replace(VARIANTS, (_, start) => `${start}-${variants}`);

/** What comes before the subtags of the extension "u", those subtags with a dash before each, and the rest. */
function aroundExtension(tag: string): [string, string, string] {
  const [, before, extension = "", after] = /^(.*?)(?:-u((?:-\w{2,8})+)|(?=-x-|$))(.*)$/.exec(tag) as string[];
  return [before, extension, after];
}

const keywordPattern = (key: string): RegExp => new RegExp(`-${key}((?:-\\w{3,8})*)(?!\\w)`);

export const keywordOf = (tag: string, key: string): string | undefined =>
  keywordPattern(key).exec(aroundExtension(tag)[1])?.[1].slice(1);

/** Undefined removes the keyword. */
export function withKeyword(tag: string, key: string, value: string | undefined): string {
  const [before, extension, after] = aroundExtension(tag);
  const changed = extension.replace(keywordPattern(key), "") + (value === undefined ? "" : `-${key}-${value}`);
  return `${before}${changed && "-u"}${changed}${after}`;
}
