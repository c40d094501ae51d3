/** IP addresses. Each function gives the address as a URL has it, or undefined if it is not valid. */

function ipv4Number(part: string): number {
  if (/^0x[\da-f]*$/i.test(part)) return Number.parseInt(`0${part.slice(2)}`, 16);
  if (/^0[0-7]*$/.test(part)) return Number.parseInt(part, 8);
  return /^[1-9]\d*$/.test(part) ? Number(part) : NaN;
}

// https://url.spec.whatwg.org/#concept-ipv4-parser
export function parseIpv4(text: string): string | undefined {
  const numbers = text.replace(/\.$/, "").split(".").map(ipv4Number);
  let address = numbers.pop() as number;
  if (numbers.length > 3 || !(address < 256 ** (4 - numbers.length))) return undefined;
  for (const [index, number] of numbers.entries()) {
    if (!(number < 256)) return undefined;
    address += number * 256 ** (3 - index);
  }
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 255).join(".");
}

/** Rewrites a final IPv4 address as two pieces. */
function withoutIpv4(text: string): string {
  const start = text.lastIndexOf(":") + 1;
  const parts = text.slice(start).split(".");
  if (parts.length !== 4 || !parts.every((part) => /^(0|[1-9]\d*)$/.test(part) && +part < 256)) return text;
  const [a, b, c, d] = parts.map(Number);
  return `${text.slice(0, start)}${(a * 256 + b).toString(16)}:${(c * 256 + d).toString(16)}`;
}

// https://url.spec.whatwg.org/#concept-ipv6-parser
export function parseIpv6(text: string): string | undefined {
  const halves = withoutIpv4(text).split("::");
  const [before, after = []] = halves.map((half) => (half === "" ? [] : half.split(":")));
  const missing = 8 - before.length - after.length;
  if (halves.length === 1 ? missing !== 0 : halves.length > 2 || missing < 1) return undefined;
  const pieces = [...before, ...new Array<string>(missing).fill("0"), ...after];
  if (!pieces.every((piece) => /^[\da-f]{1,4}$/i.test(piece))) return undefined;
  const shortened = pieces.map((piece) => Number.parseInt(piece, 16).toString(16));
  let [longest, start] = [1, -1];
  for (let index = 0, zeros = 0; index < 8; index++) {
    zeros = shortened[index] === "0" ? zeros + 1 : 0;
    if (zeros > longest) [longest, start] = [zeros, index + 1 - zeros];
  }
  if (start < 0) return `[${shortened.join(":")}]`;
  return `[${shortened.slice(0, start).join(":")}::${shortened.slice(start + longest).join(":")}]`;
}
