/** Forms as bodies: https://www.rfc-editor.org/rfc/rfc7578 */

import { fillRandom } from "../services.ts";
import { fileOfParts, type Part, partsOf } from "./blob.module.ts";
import { entriesOf, FormData } from "./form-data.module.ts";
import { type MimeType, trimSpace } from "./mime.ts";

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
const decode = (bytes: Uint8Array): string => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);

const withCrlf = (text: string): string => text.replace(/\r\n?|\n/g, "\r\n");
const escapeName = (name: string): string => name.replace(/[\n\r"]/g, encodeURIComponent);
const unescapeName = (name: string): string => name.replace(/%(?:0A|0D|22)/gi, decodeURIComponent);

// https://html.spec.whatwg.org/multipage/form-control-infrastructure.html#multipart-form-data
export function encodeForm(form: FormData): { parts: Part[]; type: string } {
  const boundary = `----formdata-${fillRandom(new Uint32Array(4)).join("")}`;
  const parts = entriesOf(form).flatMap(([name, value]) => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name="${escapeName(withCrlf(name))}"`;
    if (typeof value === "string") return [encode(`${head}\r\n\r\n${withCrlf(value)}\r\n`)];
    const type = value.type || "application/octet-stream";
    const fileHead = `${head}; filename="${escapeName(value.name)}"\r\nContent-Type: ${type}\r\n\r\n`;
    return [encode(fileHead), ...partsOf(value), encode("\r\n")];
  });
  return { parts: [...parts, encode(`--${boundary}--\r\n`)], type: `multipart/form-data; boundary=${boundary}` };
}

const malformed = (problem: string): TypeError => new TypeError(`The body is not a valid form: ${problem}`);

function indexOfBytes(bytes: Uint8Array, wanted: Uint8Array, from: number): number {
  let at = bytes.indexOf(wanted[0], from);
  while (at >= 0 && !wanted.every((byte, i) => bytes[at + i] === byte)) at = bytes.indexOf(wanted[0], at + 1);
  return at;
}

function addPart(form: FormData, part: Uint8Array): void {
  const end = indexOfBytes(part, encode("\r\n\r\n"), 0);
  if (end < 0) throw malformed("the headers of a part have no end");
  const head = decode(part.subarray(0, end));
  const disposition = /\r\ncontent-disposition:[\t ]*form-data(.*)/i.exec(head)?.[1] ?? "";
  const parameters = new Map<string, string>();
  for (const [, key, quoted, bare] of disposition.matchAll(/;[\t ]*([^;=]+)=(?:"([^"]*)"|([^;]*))/g)) {
    parameters.set(key.toLowerCase(), unescapeName(quoted ?? trimSpace(bare)));
  }
  const [name, filename] = [parameters.get("name"), parameters.get("filename")];
  if (name === undefined) throw malformed("a part has no name");
  const content = part.subarray(end + 4);
  const type = trimSpace(/\r\ncontent-type:(.*)/i.exec(head)?.[1] ?? "text/plain");
  form.append(name, filename === undefined ? decode(content) : fileOfParts([content.slice()], filename, { type }));
}

function addParts(form: FormData, bytes: Uint8Array, boundary: string): void {
  const [first, delimiter] = [encode(`--${boundary}`), encode(`\r\n--${boundary}`)];
  const opening = indexOfBytes(bytes, first, 0);
  if (opening < 0) throw malformed("it has no boundary");
  for (let start = opening + first.length; decode(bytes.subarray(start, start + 2)) !== "--"; ) {
    const end = indexOfBytes(bytes, delimiter, start);
    if (end < 0) throw malformed("its last boundary is missing");
    addPart(form, bytes.subarray(start, end));
    start = end + delimiter.length;
  }
}

// https://fetch.spec.whatwg.org/#dom-body-formdata
export function decodeForm(bytes: Uint8Array, type: MimeType | undefined): FormData {
  const form = new FormData();
  const boundary = type?.parameters.get("boundary");
  if (type?.essence === "multipart/form-data" && boundary) addParts(form, bytes, boundary);
  else if (type?.essence === "application/x-www-form-urlencoded") {
    for (const [name, value] of new URLSearchParams(`?${decode(bytes)}`)) form.append(name, value);
  } else
    throw malformed("its type is neither multipart/form-data with a boundary nor application/x-www-form-urlencoded");
  return form;
}
