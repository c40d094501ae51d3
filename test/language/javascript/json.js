const fails = (body) => {
  try {
    body();
  } catch (error) {
    print(`${error.name}: ${error.message}`);
  }
};

print(JSON.stringify({ b: [1, undefined, NaN], 1: "\ud800\n", a: () => {}, c: new String("s") })); // expect: {"1":"\ud800\n","b":[1,null,null],"c":"s"}
print(JSON.stringify({ a: [1, {}], b: [] }, null, "-").replaceAll("\n", "|")); // expect: {|-"a": [|--1,|--{}|-],|-"b": []|}
print(JSON.stringify({ a: 1, b: { a: 2, c: 3 } }, ["b", "a", "b"]), JSON.stringify(undefined)); // expect: {"b":{"a":2},"a":1} undefined
print(JSON.stringify({ a: 1, b: [2] }, (_, value) => (typeof value === "number" ? value * 2 : value))); // expect: {"a":2,"b":[4]}
print(JSON.stringify([{ toJSON: (key) => key }, new Proxy([1], {}), new Date(0), JSON.rawJSON("1e1000")])); // expect: ["0",[1],"1970-01-01T00:00:00.000Z",1e1000]

// The keys are fixed before the first getter runs.
const changing = {
  get a() {
    delete this.b;
    this.d = 4;
    return 1;
  },
  b: 2,
  c: 3,
};
print(JSON.stringify(changing)); // expect: {"a":1,"c":3}

const parsed = JSON.parse('{ "__proto__": 1, "a": [-0, 1.5e2, "\\u00e9"], "a": null }');
print(Object.keys(parsed).join(), String(parsed.a)); // expect: __proto__,a null
const exact = JSON.parse('[12345678901234567890, {"drop": 1}]', (key, value, { source }) => {
  if (key === "drop") return undefined;
  return source === undefined ? value : BigInt(source);
});
print(String(exact[0]), JSON.stringify(exact[1])); // expect: 12345678901234567890 {}

const loop = { inner: {} };
loop.inner.back = loop;
fails(() => JSON.stringify(loop)); // expect: TypeError: Converting circular structure to JSON: property 'back' closes the circle
fails(() => JSON.stringify(1n)); // expect: TypeError: Do not know how to serialize a BigInt
fails(() => JSON.parse("[1,\n 2 3]")); // expect: SyntaxError: Unexpected token '3' in JSON at position 7 (line 2 column 4): expected ',' or ']'
fails(() => JSON.parse('{"a":')); // expect: SyntaxError: Unexpected end of JSON input
