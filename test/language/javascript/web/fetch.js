const form = new FormData();
form.append("note", 'two\n"lines"');
form.append("file", new File(["a,", new Blob(["bc"]).slice(0, 1)], "x.csv", { type: "text/CSV" }));
const request = new Request("https://example.com/a", { method: "post", body: form, headers: [["X-Id", " 1 "]] });
const copy = request.clone();
const parsed = await request.formData();
const file = structuredClone(parsed.get("file"));
console.log(JSON.stringify(parsed.get("note")), file.name, file.type, await file.text());
console.log(request.method, request.bodyUsed, copy.bodyUsed, copy.headers.get("x-id"));
console.log(await request.text().catch(({ name }) => name));

const response = Response.json({ n: 1 }, { status: 201, headers: { "Set-Cookie": "a=1" } });
response.headers.append("set-cookie", "b=2");
console.log([...response.headers].join(" | "), response.ok, await response.clone().json());
console.log(await response.blob(), new Headers({ Accept: "*/*" }));
try {
  structuredClone(response);
} catch ({ name }) {
  console.log(name);
}

// expect: "two\r\n\"lines\"" x.csv text/csv a,b
// expect: POST true false 1
// expect: TypeError
// expect: content-type,application/json | set-cookie,a=1 | set-cookie,b=2 true { n: 1 }
// expect: Blob { size: 7, type: 'application/json' } Headers { Accept: '*/*' }
// expect: DataCloneError
