import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { guardedFetch, run } from "cordon";
import { afterAll, beforeEach, expect, test } from "vitest";

/** A server on loopback, which notes its requests. */
async function serve() {
  const site = { requests: [], closings: [] };
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, site.origin);
    const { method, headers } = request;
    const body = await text(request);
    site.requests.push(pathname);
    site.closings.push(once(response, "close"));
    if (pathname === "/go")
      response.writeHead(+searchParams.get("status") || 302, { location: searchParams.get("to") }).end("moved");
    else if (pathname === "/circle") response.writeHead(302, { location: "/circle" }).end();
    else if (pathname === "/bytes") response.end("x".repeat(+searchParams.get("n")));
    else if (pathname === "/bomb")
      response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("x".repeat(1e6)));
    else if (pathname === "/endless") response.write("x".repeat(600));
    else if (pathname === "/odd") response.writeHead(999).end("odd");
    else if (pathname !== "/silent") response.end(JSON.stringify({ method, headers, body }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });
  return Object.assign(site, { origin: `http://127.0.0.1:${server.address().port}` });
}

const [ours, other] = [await serve(), await serve()];

beforeEach(() => {
  for (const site of [ours, other]) Object.assign(site, { requests: [], closings: [] });
});

const script = (source, options, more) =>
  run(source, {
    globals: { ours: ours.origin, other: other.origin, fetch: guardedFetch({ allow: [ours.origin], ...options }) },
    ...more,
  });

test("the host's own fetch works as a global, and without a grant there is none", async () => {
  const source = `const form = new FormData(); form.append("file", new Blob(["tea"]), "a.txt");
    const send = async (body, more) => (await fetch(new URL(ours), { method: "POST", headers: new Headers({ a: "1" }), body, ...more })).json();
    const [plain, multipart, streamed] = [await send("tea"), await send(form), await send(new Blob(["cup"]).stream(), { duplex: "half" })];
    const moved = await fetch(new Request(ours + "/go?to=/bytes?n=3"));
    [plain.headers.a, plain.headers["content-length"], /a.txt[^]*tea/.test(multipart.body), streamed.body, moved.redirected, moved.url, await moved.text()]`;
  const expected = ["1", "3", true, "cup", true, `${ours.origin}/bytes?n=3`, "xxx"];
  expect(await run(source, { globals: { ours: ours.origin, fetch } })).toEqual(expected);
  expect(await script(source)).toEqual(expected);
  expect(await run("typeof fetch")).toBe("undefined");
});

test("only allowed origins are reached, also through redirects", async () => {
  await expect(script("fetch(other)")).rejects.toThrow(`This request to ${other.origin} is not allowed`);
  await expect(script("fetch(ours + '/go?to=/go?to=' + other)")).rejects.toThrow(
    `A redirect to ${other.origin} is not allowed`,
  );
  await expect(script("fetch(ours + '@' + other.slice(7))")).rejects.toMatchObject({ kind: "TypeError" });
  await expect(script("fetch(ours + '/go?to=data:,a')", { allow: () => true })).rejects.toThrow(
    /data: URL is not allowed/,
  );
  expect(other.requests).toEqual([]);
});

test("allow may be a function, which sees every request", async () => {
  const seen = [];
  const allow = async ({ method, url }) => seen.push(`${method} ${new URL(url).pathname}`) && method !== "DELETE";
  expect(await script("(await fetch(ours + '/go?to=' + other, { method: 'POST' })).status", { allow })).toBe(200);
  await expect(script("fetch(ours, { method: 'DELETE' })", { allow })).rejects.toThrow(/not allowed/);
  expect([seen, ours.requests]).toEqual([["POST /go", "GET /", "DELETE /"], ["/go"]]);
});

test("a redirect changes the method, body and credentials as it does in fetch", async () => {
  const source = `const results = [];
    for (const status of [301, 302, 303, 307, 308]) for (const method of ["POST", "PUT"]) for (const to of [ours, other]) {
      const request = new Request(ours + "/go?status=" + status + "&to=" + to, { method, body: "tea", headers: { authorization: "key" } });
      const { headers, ...rest } = await (await fetch(request)).json();
      results.push([rest, headers.authorization, headers["content-type"]]);
    }
    results`;
  const plain = await run(source, { globals: { ours: ours.origin, other: other.origin, fetch } });
  expect(await script(source, { allow: [ours.origin, other.origin] })).toEqual(plain);
});

test("redirects can be seen, refused, and do not go on for ever", async () => {
  expect(await script("(await fetch(ours + '/go?to=' + other, { redirect: 'manual' })).headers.get('location')")).toBe(
    other.origin,
  );
  await expect(script("fetch(ours + '/go?to=/', { redirect: 'error' })")).rejects.toThrow(/redirected/);
  await expect(script("fetch(ours + '/circle')")).rejects.toThrow(/more than 20 times/);
  const streamed =
    "fetch(ours + '/go?status=307&to=/', { method: 'POST', body: new Blob(['a']).stream(), duplex: 'half' })";
  await expect(script(streamed)).rejects.toThrow(/stream cannot follow/);
});

test("a body is cut off at maxBytes, however it is sent", async () => {
  const read = (path, maxBytes) => script(`(await (await fetch(ours + "${path}")).text()).length`, { maxBytes });
  expect([await read("/bytes?n=500", 500), await read("/odd", 500)]).toEqual([500, 3]);
  for (const path of ["/bytes?n=501", "/bomb", "/endless"])
    await expect(read(path, 500), path).rejects.toThrow(/limit of 500 bytes/);
  await Promise.all(ours.closings);
  await expect(read(`/bytes?n=${2 ** 24 + 1}`)).rejects.toThrow(/limit of 16777216 bytes/);
});

test("a request ends with the run, or with the script's own signal", async () => {
  await expect(script("fetch(ours + '/silent')", {}, { limits: { wall: 1000 } })).rejects.toMatchObject({
    limit: "wall",
  });
  expect(await script("(await fetch(ours + '/endless')).status")).toBe(200);
  const timedOut = "fetch(ours + '/silent', { signal: AbortSignal.timeout(200) }).catch((error) => error.name)";
  expect(await script(timedOut)).toBe("TimeoutError");
  expect(ours.requests).toContain("/endless");
  await Promise.all(ours.closings);
});

test("only the standard's options and no other host name reach the host's fetch", async () => {
  const sent = [];
  const fetch = async (url, init) => sent.push([url, Object.keys(init), [...init.headers]]) && new Response("mock");
  const source = "(await fetch(ours, { dispatcher: {}, proxy: other, headers: { host: 'a.example', b: '1' } })).text()";
  expect(await script(source, { fetch })).toBe("mock");
  expect(sent).toEqual([
    [`${ours.origin}/`, ["method", "headers", "body", "signal", "redirect", "duplex"], [["b", "1"]]],
  ]);
});

test("wrong options are refused at once", () => {
  for (const options of [undefined, {}, { allow: "https://a.example" }])
    expect(() => guardedFetch(options)).toThrow(/option allow/);
  for (const origin of ["a.example", "https://a.example/v1", "https://*.example", "file:///"]) {
    expect(() => guardedFetch({ allow: [origin] }), origin).toThrow(/must list origins/);
  }
  expect(() => guardedFetch({ allow: [], maxBytes: -1 })).toThrow(/maxBytes/);
});
