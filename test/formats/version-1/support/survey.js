// Lists every property of every object that can be reached from the global object, or from what syntax makes.
function survey() {
  const made = [function* () {}, async function () {}, async function* () {}, [].keys(), ""[Symbol.iterator]()];
  const iterators = [new Map().keys(), new Set().keys(), "".matchAll(/a/g), [].keys().drop(0), Iterator.from({})];
  const paths = new Map([[globalThis, "globalThis"]]);
  [...made, ...iterators].forEach((each, i) => paths.set(Object.getPrototypeOf(each), `hidden ${i}`));
  const rows = [];
  for (const [object, path] of paths) {
    const properties = Reflect.ownKeys(object).map((key) => [key, Object.getOwnPropertyDescriptor(object, key)]);
    for (const [key, descriptor] of [["[[Prototype]]", { value: Object.getPrototypeOf(object) }], ...properties]) {
      const name = `${path}.${String(key)}`;
      rows.push({ name, ...descriptor });
      for (const next of [descriptor.value, descriptor.get, descriptor.set]) {
        if (Object(next) === next && !paths.has(next)) paths.set(next, name);
      }
    }
  }
  return rows;
}

function outline(rows) {
  const show = (value) => (Object(value) === value ? typeof value : String(value));
  return rows.map((row) => Object.entries(row).map(([key, value]) => `${key} ${show(value)}`).join(", "));
}
