// URLs made of awkward pieces, against the host's parser. The pieces leave out where Node 20 is behind the standard.

import { Sandbox } from "cordon";
import fc from "fast-check";
import { expect, test } from "vitest";

function outcomeOf(text, base, name, value) {
  if (!URL.canParse(text, base)) return null;
  const url = new URL(text, base);
  const before = [url.href, url.origin, url.host, [...url.searchParams]];
  url[name] = value;
  url.searchParams.append(value, text);
  return [before, url.href];
}

const box = new Sandbox();
box.runSync(`${outcomeOf}`);

const PIECES = `/ / // \\ . .. %2e %2E. ? # @ : :80 :443 :65536 a B 0x7f 1 09 [::1] [1:0:0:2::] [::1.2.3.4] é ß 😀 %41 %zz %c3 & = + ' " { \t`;
const pieces = fc.array(fc.constantFrom(...PIECES.split(" ")), { maxLength: 7 }).map((list) => list.join(""));

test("parsing, resolving and changing agree with the host", () => {
  const inputs = fc.tuple(
    fc
      .tuple(fc.constantFrom("", "", "http:", "https://", "WS://h", "ftp://u:p@h/"), pieces)
      .map((parts) => parts.join("")),
    fc.constantFrom(undefined, "https://u@example.com:8/a/b/c?q#f", "http://h"),
    fc.constantFrom("username", "password", "pathname", "search", "hash"),
    pieces,
  );
  const agrees = (args) => void expect(box.callSync("outcomeOf", ...args)).toEqual(outcomeOf(...args));
  fc.assert(fc.property(inputs, agrees), { seed: 1, numRuns: 1500 });
});
