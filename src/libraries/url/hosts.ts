import { load } from "../services.ts";
import { encodeDomain } from "./idna.services.ts";
import { percentDecode, percentEncode } from "./percent.ts";

const addresses = () => load<typeof import("./addresses.module.ts")>("url/addresses");

/** https://url.spec.whatwg.org/#concept-host-parser. It gives the host serialized, or undefined if it is not valid. */
export function parseHost(text: string, isSpecial: boolean): string | undefined {
  if (text[0] === "[") return text.endsWith("]") ? addresses().parseIpv6(text.slice(1, -1)) : undefined;
  if (!isSpecial) return /[\0\t\n\r #/:<>?@[\\\]^|]/.test(text) ? undefined : percentEncode(text, /[^ -~]/gu);
  const decoded = percentDecode(text);
  if (/[\0- #%/:<>?@[\\\]^|\x7f]/.test(decoded)) return undefined;
  const domain = /[^ -~]/.test(decoded) ? encodeDomain(decoded) : decoded.toLowerCase();
  if (!domain) return undefined;
  return /(?:^|\.)(?:\d+|0x[\da-f]*)\.?$/.test(domain) ? addresses().parseIpv4(domain) : domain;
}
