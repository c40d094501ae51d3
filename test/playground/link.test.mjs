import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fragmentOf, programOf } from "../../playground/page/link.ts";

test("any program comes back from its link, which needs no escaping", async () => {
  const programs = fc.record({
    language: fc.constantFrom("javascript", "apfl"),
    text: fc.string({ unit: "grapheme" }),
  });
  const comesBack = fc.asyncProperty(programs, async (program) => {
    const fragment = await fragmentOf(program);
    expect(fragment).toMatch(/^#\w+=[\w-]+$/);
    expect(await programOf(fragment)).toEqual(program);
  });
  await fc.assert(comesBack, { seed: 1, numRuns: 50 });
});

test("a link that has been handed out keeps its meaning", async () => {
  expect(await programOf("#apfl=eJwrKMrMK1FQOrxSCQAWUwP-")).toEqual({ language: "apfl", text: 'print "é"' });
});

test("other fragments hold no program", async () => {
  for (const fragment of ["", "#top", "#lua=eJwDAAAAAAE"]) expect(await programOf(fragment)).toBeUndefined();
});

test("a damaged link is refused", async () => {
  const fragment = await fragmentOf({ language: "apfl", text: "print 1" });
  for (const damaged of [fragment.slice(0, -4), `${fragment}%`, fragment.replace("=e", "=f")]) {
    await expect(programOf(damaged)).rejects.toThrow("damaged or cut short");
  }
});

test("a link holds 1 MiB at most, however well it deflates", async () => {
  const text = " ".repeat(2 ** 20);
  expect((await programOf(await fragmentOf({ language: "apfl", text }))).text).toHaveLength(2 ** 20);
  await expect(fragmentOf({ language: "apfl", text: `${text} ` })).rejects.toThrow("1 MiB");
  await expect(programOf(`#apfl=${deflateSync(text.repeat(8)).toString("base64url")}`)).rejects.toThrow("1 MiB");
});
