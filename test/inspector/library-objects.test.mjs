import { Sandbox } from "cordon";
import { inspect } from "cordon/inspector";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "./client.mjs";

test("an object of a library is described by its content, and not by its private fields", async () => {
  const inspector = await inspect(new Sandbox({ debug: true }), { port: 0, log() {} });
  onTestFinished(() => inspector.close());
  const client = await (await connect(inspector.url)).enable();
  const look = async (expression) =>
    (await client.send("Runtime.evaluate", { expression, generatePreview: true })).result;

  const url = await look("new URL('https://a.test/b')");
  expect(url).toMatchObject({ className: "URL", description: "URL { href: 'https://a.test/b' }" });
  expect([url.subtype, url.preview.properties]).toEqual([undefined, []]);
  expect((await look("({ day: Temporal.PlainDate.from('2020-01-02') })")).preview.properties).toEqual([
    { name: "day", type: "object", value: "Temporal.PlainDate <2020-01-02>" },
  ]);
  expect((await look("new Response('x')")).description).toMatch(/^Response \{ status: 200, statusText: '', /);
  expect((await look("new DOMException('late', 'TimeoutError')")).description).toContain("[TimeoutError]: late");
});
