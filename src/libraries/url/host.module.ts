/** For Node's module `url`. Both give "" for a domain that is not valid. */

// @ts-expect-error: the package has no types
import punycode from "punycode/punycode.es6.js";
import { parseHost } from "./hosts.ts";

export const domainToASCII = (domain: string): string => parseHost(domain, true) ?? "";

export function domainToUnicode(domain: string): string {
  try {
    return punycode.toUnicode(domainToASCII(domain));
  } catch {
    return "";
  }
}
