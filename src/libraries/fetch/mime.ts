/** https://mimesniff.spec.whatwg.org/#parsing-a-mime-type */

export const isToken = (text: string): boolean => /^[!#$%&'*+.^_`|~\da-z-]+$/i.test(text);

const isSpace = (character: string): boolean => " \t\n\r".includes(character);

export function trimSpace(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && isSpace(text[start])) start++;
  while (end > start && isSpace(text[end - 1])) end--;
  return text.slice(start, end);
}

export interface MimeType {
  readonly essence: string;
  readonly parameters: Map<string, string>;
}

export function parseMimeType(given: string): MimeType | undefined {
  const text = trimSpace(given);
  const [head] = text.split(";", 1);
  const essence = trimSpace(head).toLowerCase();
  const halves = essence.split("/");
  if (halves.length !== 2 || !halves.every(isToken)) return undefined;
  const parameters = new Map<string, string>();
  for (const [, key, quoted, bare] of text.matchAll(/;[\t\n\r ]*([^;=]*)(?:=(?:"((?:\\.?|[^"])*)[^;]*|([^;]*)))?/gs)) {
    const name = key.toLowerCase();
    const value = quoted?.replace(/\\(.)/gs, "$1") ?? (trimSpace(`.${bare ?? ""}`).slice(1) || undefined);
    if (value === undefined || !isToken(name) || /[^\t -~\x80-\xff]/.test(value) || parameters.has(name)) continue;
    parameters.set(name, value);
  }
  return { essence, parameters };
}

export function serializeMimeType({ essence, parameters }: MimeType): string {
  const quote = (value: string): string => (isToken(value) ? value : `"${value.replace(/["\\]/g, "\\$&")}"`);
  return essence + [...parameters].map(([name, value]) => `;${name}=${quote(value)}`).join("");
}

/** The last valid type of a header's value, which may list several. */
export const mimeTypeIn = (header: string): MimeType | undefined =>
  (header.match(/(?:"(?:\\.?|[^"])*"?|[^,"])+/gs) ?? [])
    .map(parseMimeType)
    .findLast((type) => type !== undefined && type.essence !== "*/*");
