// Generates apfl programs that store into nested lists and dicts while others hold them, even in the middle of an
// expression, each with a model that copies for every change. A term is its text and a function of the variables.
//
// A value of level 0 is a number, and one of level 1 or 2 is a list or dict of values of the level below. In the model,
// a list is an array, and a dict is a Map from the text of each key.

const NAMES = [["i"], ["r", "s"], ["a", "b", "c"]];
/** Around the lengths at which a list or dict changes its form. */
const LENGTHS = [1, 3, 4, 16, 17, 18, 33, 130];

const RAISED = Symbol("raised");
function raise() {
  throw RAISED;
}

function show(value) {
  if (Array.isArray(value)) return `[${value.map(show).join(" ")}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `[${[...value].map(([key, item]) => `${key} -> ${show(item)}`).join(", ") || "->"}]`;
}

const asList = (value) => (Array.isArray(value) ? value : raise());
const asDict = (value) => (value instanceof Map ? value : raise());
const elements = (value) => [...value.values()];
const find = (whole, key) => (whole instanceof Map ? whole.get(show(key)) : whole[typeof key === "number" ? key : -1]);
const read = (whole, key) => find(whole, key) ?? raise();
const get = (whole, key, fallback) => find(whole, key) ?? fallback;
const range = (length) => Array.from({ length }, (_, i) => i);
const mapped = (whole, f) =>
  Array.isArray(whole) ? whole.map(f) : new Map([...whole].map(([key, item]) => [key, f(item)]));
const without = (whole, key) => new Map([...asDict(whole)].filter(([other]) => other !== show(key)));

function stored(whole, [key, ...rest], value) {
  const old = whole instanceof Map ? (find(whole, key) ?? new Map()) : read(whole, key);
  const part = rest.length === 0 ? value : stored(old, rest, value);
  return whole instanceof Map ? new Map(whole).set(show(key), part) : whole.with(key, part);
}

function equal(x, y) {
  if (typeof x === "number" || Array.isArray(x) !== Array.isArray(y)) return x === y;
  const other = new Map(y.entries());
  return (
    elements(x).length === other.size && [...x.entries()].every(([k, v]) => other.has(k) && equal(v, other.get(k)))
  );
}

const term = (text, run) => ({ text, run, toString: () => text });
/** A form that evaluates its terms from left to right, and gives their values and then the variables to `f`. */
const form =
  (strings, ...parts) =>
  (f) =>
    term(String.raw(strings, ...parts), (m) => f(...parts.filter((part) => part.run).map((part) => part.run(m)), m));
const constant = (value, text = show(value)) => term(text, () => value);
const variable = (name) => term(name, (m) => m[name]);
const firstOf = (list, count) => form`(take ${count} ${list})`((x) => asList(x).slice(0, count));
/** A spread is checked before the item after it is evaluated. */
const append = (list, item) => term(`[~${list} ${item}]`, (m) => [...asList(list.run(m)), item.run(m)]);

const store = (root, keys, source) =>
  term(`${[root, ...keys].join("@")} = ${source}`, (m) => {
    const [x, ...path] = [source, ...keys].map((t) => t.run(m));
    m[root] = stored(m[root], path, x);
  });
/** Stores into a second holder, which spoils a value that wrongly counts as having only one. */
const probed = (whole) => form`(match ${whole} { v -> u := v; try { u@0 = -1 } {}; v })`((x) => x);
/** Notes the variables as text, which leaves their values to them alone. */
const record = term('keep "\\{r}\\{s}\\{a}\\{b}\\{c}"', (m) =>
  m.kept.push([m.r, m.s, m.a, m.b, m.c].map(show).join("")),
);

/** Gives a source and the text that it must give. With `hasClosures`, its variables cannot be kept in registers. */
export function generate(seed, hasClosures) {
  let state = Math.imul(seed, 0x9e3779b1);
  function pick(count) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  }
  const oneOf = (choices) => choices[pick(choices.length)];
  /** Most names in a statement are the same ones, so that its parts meet. */
  let usual;
  const nameOf = (level) => (pick(4) > 0 ? usual[level] : oneOf(NAMES[level]));
  /** A block that is called at once, inline or as a closure. */
  const called = (first, last) =>
    hasClosures && pick(2) === 0
      ? form`((identity { ${first}; ${last} }))`((_, value) => value)
      : form`({ ${first}; ${last} })`((_, value) => value);

  function key(depth) {
    if (depth > 0 && pick(3) === 0) return called(statement(depth - 1), key(depth - 1));
    return oneOf([...[0, 0, 0, 0, 1, 1, 2].map((n) => constant(n)), constant("x", "'x"), variable("i"), variable("i")]);
  }

  function value(level, depth) {
    const reads = [() => (level > 0 ? variable(nameOf(level)) : constant(pick(100)))];
    if (level < 2) reads.push(() => form`${variable(nameOf(level + 1))}@${key(depth)}`(read));
    if (level < 2) reads.push(() => form`(get ${variable(nameOf(level + 1))} ${key(0)} ${value(level, 0)})`(get));
    if (depth === 0 || pick(3) === 0) return oneOf(reads)();
    const same = () => value(level, depth - 1);
    const forms = [
      () => called(statement(depth - 1), same()),
      () => form`[${same()} ${called(statement(0), constant(0))}]@0`((x) => x),
      () => form`(try { raise ${same()} } { thrown?{ v -> not (is-pair v) } -> thrown })`((x) => x),
    ];
    if (level < 2) {
      const whole = () => value(level + 1, depth - 1);
      forms.push(() => form`(get ${whole()} ${key(depth)} ${same()})`(get));
      forms.push(() => form`${whole()}@${key(depth)}`(read));
    }
    const made = oneOf(pick(2) === 0 ? forms : level === 0 ? numbers(depth - 1) : containers(level, depth - 1))();
    return level > 0 && pick(2) === 0 ? probed(made) : made;
  }

  function numbers(depth) {
    const level = 1 + pick(2);
    const whole = () => value(level, depth);
    return [
      () => form`(len ${whole()})`((x) => elements(x).length),
      () => form`(if (== ${whole()} ${whole()}) { 1 } { 0 })`((x, y) => +equal(x, y)),
      () => form`(len (& ${whole()} ${whole()}))`((x, y) => (show(x) + show(y)).length),
    ];
  }

  function containers(level, depth) {
    const [same, part] = [() => value(level, depth), () => value(level - 1, depth)];
    const n = oneOf(LENGTHS);
    const inRange = (x) => new Map(range(n).map((k) => [`${k}`, x]));
    return [
      () => form`[${part()} ${part()} ${part()}]`((x, y, z) => [x, y, z]),
      () => form`['x -> ${part()}, 0 -> ${part()}]`((x, y) => new Map().set('"x"', x).set("0", y)),
      () => form`(match ${part()} { v -> [v v v] })`((x) => [x, x, x]),
      () => form`(repeat ${part()} ${n})`((x) => range(n).map(() => x)),
      () => form`(match ${part()} { v -> from-entries (map { k -> k :: v } (range ${n})) })`(inRange),
      () => append(same(), part()),
      () => form`(map identity ${same()})`((x) => x),
      () => form`(filter { true } ${same()})`((x) => x),
      () => form`(values ${same()})`((x) => elements(asDict(x))),
      () => form`(merge ${same()} ${same()})`((x, y) => new Map([...asDict(x), ...asDict(y)])),
      () => form`(without ${same()} ${key(depth)})`(without),
      () => firstOf(same(), n),
      () => form`(drop 1 ${same()})`((x) => asList(x).slice(1)),
      () => form`(sort-with { false } ${same()})`(asList),
      () => form`(flat-map { v -> [v] } ${same()})`(elements),
      () => form`(unique ${same()})`((x) => elements(x).filter((v, i, all) => all.findIndex((w) => equal(v, w)) === i)),
      () => form`(group-by { 0 } ${same()})@0`((x) => (elements(x).length > 0 ? elements(x) : raise())),
      () =>
        form`(pipe [${same()} ${part()}] { [t v] -> t@1 = v; [t v] } { [t v] -> u := t; u@0 = v; t })`((x, v) =>
          stored(x, [1], v),
        ),
      () =>
        form`(reduce { t v -> t@0 = v; if (== v ${level === 1 ? 1 : "r"}) { keep t }; t } ${same()} ${firstOf(same(), 3)})`(
          (start, items, m) =>
            items.reduce((t, v) => {
              const total = stored(t, [0], v);
              if (equal(v, level === 1 ? 1 : m.r)) m.kept.push(total);
              return total;
            }, start),
        ),
      level === 1
        ? () => form`(map ++ ${same()})`((x) => mapped(x, (v) => v + 1))
        : () => form`(map { v -> v@0 = 7; v } ${same()})`((x) => mapped(x, (v) => stored(v, [0], 7))),
    ];
  }

  const stores = (depth = 0) => [
    store(nameOf(1), [key(depth)], value(0, depth)),
    store(nameOf(2), [key(depth)], value(1, depth)),
    store(nameOf(2), [key(depth), key(depth)], value(0, depth)),
  ];

  function statement(depth) {
    const level = 1 + pick(2);
    const [name, table] = [nameOf(level), nameOf(2)];
    const self = variable(name);
    const [same, part] = [() => value(level, depth), () => value(level - 1, depth)];
    const assign = (source) => form`${name} = ${source}`((x, m) => (m[name] = x));
    const n = oneOf(LENGTHS);
    if (pick(3) === 0) return oneOf(stores(depth));
    const forms = [
      () => assign(same()),
      () => assign(same()),
      () => assign(oneOf(containers(level, 0))()),
      () => assign(append(self, part())),
      () => assign(form`(without ${self} ${key(depth)})`(without)),
      () => assign(form`(slice ${self} 0 ${constant(oneOf([0, n]))})`((x, end) => asList(x).slice(0, end))),
      () => form`keep ${same()}`((x, m) => m.kept.push(x)),
      () => form`[0 -> r, 1 -> s] = ${variable(table)}`((x, m) => ([m.r, m.s] = [0, 1].map((k) => read(asDict(x), k)))),
      () => form`[r _ s] = ${variable(table)}`((x, m) => ([m.r, , m.s] = x.length === 3 ? x : raise())),
      () => form`[r ~${table}] = ${variable(table)}`((x, m) => ([m.r, ...m[table]] = x.length > 0 ? x : raise())),
      () => form`[r s] = [s r]`((m) => ([m.r, m.s] = [m.s, m.r])),
    ];
    if (depth > 0) {
      const rounds = (count, body, m) => {
        for (const i of range(count)) {
          m.i = i;
          body.run(m);
        }
      };
      const loop = (body) => term(`for ${n} { j -> i = j; ${body} }`, (m) => rounds(n, body, m));
      const through = (body) =>
        term(`each ${table} { row -> ${body}; r = row }`, (m) => {
          for (const row of elements(m[table])) {
            body.run(m);
            m.r = row;
          }
        });
      forms.push(...[loop, loop, loop, through].map((make) => () => make(guarded(statement(0)))));
    }
    return oneOf(forms)();
  }

  const guarded = (body) =>
    term(`try { ${body}; nil } { errors = ++ errors }`, (m) => {
      try {
        body.run(m);
      } catch (error) {
        if (error !== RAISED) throw error;
        m.errors++;
      }
    });

  const row = [1, 2, 3];
  const dict = (item) => new Map(["0", "1", "2", '"x"'].map((k) => [k, item]));
  const start = { errors: 0, i: 0, r: row, s: dict(4), a: [row, row, row], b: dict(row), c: dict(dict(5)) };
  const model = { ...start, kept: [] };
  const statements = range(10).flatMap(() => {
    usual = NAMES.map(oneOf);
    return [stores()[0], stores()[2], statement(2), statement(1), stores()[2]].map(guarded).concat(record);
  });
  for (const { run } of statements) run(model);
  const lines = [
    ...Object.entries({ ...start, kept: [] }).map(([name, x]) => `${name} := ${show(x)}`),
    "keep := { v -> kept = [~kept v] }",
    ...statements,
    `repr [${Object.keys(model).join(" ")}]`,
  ];
  return { source: lines.join("\n"), expected: show(Object.values(model)) };
}
