import { blocking, expose, exposeClass, external, opaque, run, runSync, Sandbox, withContext } from "cordon";
import { describe, expect, test } from "vitest";
import { apfl, TIERS } from "../support/outcomes.mjs";

class Editor {
  text = "tea";
  secret = "kept";
  get length() {
    return this.text.length;
  }
  insert(more) {
    this.text += more;
    return this;
  }
  async save() {
    return `saved ${this.text}`;
  }
  wipe() {
    this.text = "";
  }
}

const MEMBERS = { get: ["text", "length"], set: ["text"], methods: ["insert", "save"] };

class Basket {
  static most = 3;
  static empty() {
    return new this();
  }
  #items;
  constructor(...items) {
    this.#items = items;
    this.owner = "ada";
  }
  get size() {
    return this.#items.length;
  }
  add(price) {
    this.#items.push(price);
  }
  total() {
    return this.#items.reduce((sum, price) => sum + price, 0);
  }
  merge(other) {
    return new Basket(...this.#items, ...other.#items);
  }
}

const BASKET = {
  construct: true,
  get: ["size", "owner"],
  methods: ["add", "total", "merge"],
  static: ["empty", "most"],
};

const caught = (source) => `try { ${source}; "no error" } catch (error) { error.name + ": " + error.message }`;

describe("expose", () => {
  test.for(TIERS)("each read, write and call reaches the object at that moment (%s)", async (tier) => {
    const editor = new Editor();
    const box = new Sandbox({ tier, globals: { doc: expose(editor, MEMBERS) } });
    expect(box.runSync("doc.text += '!'; doc.insert('a').insert('b'); [doc.text, doc.length]")).toEqual(["tea!ab", 6]);
    editor.text = "new";
    editor.insert = () => "replaced";
    expect(await box.run("const { insert } = doc; [doc.text, insert(), await doc.save()]")).toEqual([
      "new",
      "replaced",
      "saved new",
    ]);
    expect(box.runSync("let n = 0; for (let i = 0; i < 5000; i++) n += doc.length; n")).toBe(15_000);
  });

  test("a member that is not listed does not exist", () => {
    const editor = new Editor();
    const box = new Sandbox({ globals: { doc: expose(editor, MEMBERS) } });
    expect(box.runSync("[doc.secret, doc.wipe, 'secret' in doc, doc.constructor === Object]")).toEqual([
      undefined,
      undefined,
      false,
      true,
    ]);
    expect(box.runSync("[Reflect.ownKeys(doc), JSON.stringify(doc)]")).toEqual([
      ["text", "length", "insert", "save"],
      '{"text":"tea","length":3}',
    ]);
    for (const write of ["doc.secret = 1", "doc.length = 1", "doc.insert = 1", "delete doc.text", "doc.insert.a = 1"]) {
      expect(box.runSync(`"use strict"; ${caught(write)}`), write).toMatch(/^TypeError/);
    }
    expect({ ...editor }).toEqual({ text: "tea", secret: "kept" });
  });

  test("it has one identity, returns as the object, and is never copied once it has been exposed", () => {
    const settings = { theme: "dark", key: "hidden" };
    const globals = {
      settings: expose(settings, { get: ["theme"] }),
      again: () => expose(settings, { get: ["theme"] }),
      wider: () => expose(settings, { get: ["theme", "key"] }),
      raw: () => [settings],
    };
    const source = "[again() === settings, raw()[0] === settings, wider() === settings, wider().key, settings]";
    const result = runSync(source, { globals });
    expect(result.slice(0, 4)).toEqual([true, true, false, "hidden"]);
    expect(result[4]).toBe(settings);
  });

  test("a function stays callable, and its name and length can be listed", () => {
    const tool = Object.assign((a, b) => a + b, { retries: 3, help: () => "adds" });
    const globals = { tool: expose(tool, { get: ["retries", "name"], methods: ["help"] }) };
    expect(runSync("[tool(1, 2), tool.retries, tool.help(), tool.length]", { globals })).toEqual([3, 3, "adds", 2]);
    expect(runSync("[(tool 1 2) tool.retries (tool.help)]", { ...apfl, globals })).toEqual([3, 3, "adds"]);
  });

  test("what a member throws or gives that cannot cross is the script's to catch", () => {
    const object = {
      get broken() {
        throw new RangeError("no");
      },
      pool: new Editor(),
      gone() {},
    };
    const globals = { db: expose(object, { get: ["broken", "pool"], set: ["broken"], methods: ["gone"] }) };
    object.gone = 7;
    expect(runSync(caught("db.broken"), { globals })).toBe("RangeError: no");
    expect(runSync(caught("db.broken = 1"), { globals })).toMatch(/^TypeError/);
    expect(runSync(caught("db.pool"), { globals })).toMatch(/db\.pool is an instance of Editor.*exposeClass/);
    expect(runSync(caught("db.gone()"), { globals })).toBe("TypeError: db.gone is 7, not a function");
  });

  test("a method may be blocking, and may take the context", async () => {
    const object = {
      base: 1,
      add: blocking(
        withContext(async function ({ name }, n) {
          return [name, this.base + n];
        }),
      ),
    };
    expect(
      await run("sums.add(2)[1] + sums.add(0)[0]", { globals: { sums: expose(object, { methods: ["add"] }) } }),
    ).toBe("3sums.add");
  });

  test("wrong lists are refused at once", () => {
    expect(() => expose(null, {})).toThrow(/an object or a function/);
    expect(() => expose({}, { gets: [] })).toThrow(/Unknown option gets/);
    expect(() => expose({}, { get: "text" })).toThrow(/option get must be a list of names/);
    expect(() => expose({}, { methods: ["absent"] })).toThrow(/method absent/);
    expect(() => expose(new Editor(), { get: ["save"], methods: ["save"] })).toThrow(/both as a method/);
    expect(() => exposeClass(() => {}, {})).toThrow(/a class/);
  });
});

describe("exposeClass", () => {
  const globals = () => ({ Basket: exposeClass(Basket, BASKET) });

  test.for(TIERS)("a script constructs instances and uses their members (%s)", (tier) => {
    const source = `const basket = new Basket(1, 2); basket.add(4);
      const both = basket.merge(Basket.empty()).merge(basket);
      [basket.size, both.total(), both instanceof Basket, Basket.most, Basket.name, JSON.stringify(basket), basket]`;
    const result = runSync(source, { tier, globals: globals() });
    expect(result.slice(0, -1)).toEqual([3, 14, true, 3, "Basket", '{"owner":"ada"}']);
    expect(result.at(-1).total()).toBe(7);
  });

  test("instances cross from the time that the class has, each with one identity", () => {
    const mine = new Basket(5);
    const box = new Sandbox({ globals: { fetchMine: () => mine, hostClass: () => Basket } });
    expect(box.runSync(caught("fetchMine()"))).toMatch(/instance of Basket/);
    box.set("Basket", exposeClass(Basket, BASKET));
    expect(box.runSync("[fetchMine() === fetchMine(), fetchMine().total(), hostClass() === Basket]")).toEqual([
      true,
      5,
      true,
    ]);
    expect(box.get("Basket")).toBe(Basket);
    expect(runSync("mine.size", { globals: { mine, ...globals() } })).toBe(1);
    expect(() => box.set("Other", exposeClass(Basket, {}))).toThrow(/before, with other members/);
  });

  test("methods and getters refuse any other receiver", () => {
    const mine = new Basket(5);
    const others = {
      token: opaque(mine),
      view: expose(mine, { get: ["size"] }),
      Editor: exposeClass(Editor, { construct: true }),
    };
    const box = new Sandbox({ globals: { ...globals(), ...others } });
    const receivers =
      "{}, undefined, token, view, new Editor(), Basket, Basket.prototype, Object.create(new Basket()), new Proxy(new Basket(), {})";
    const source = `[Basket.prototype.total, Object.getOwnPropertyDescriptor(Basket.prototype, "size").get].flatMap((member) =>
      [${receivers}].map((receiver) => { try { return member.call(receiver) } catch (error) { return error.name } }))`;
    expect(new Set(box.runSync(source))).toEqual(new Set(["TypeError"]));
  });

  test("new needs construct, and on a plain host function says what would work", () => {
    const given = { Basket: exposeClass(Basket, { static: ["empty"], get: ["size"] }), Plain: Basket };
    expect(runSync("Basket.empty().size", { globals: given })).toBe(0);
    expect(runSync(caught("new Basket()"), { globals: given })).toMatch(/^TypeError.*construct: true/);
    expect(runSync(caught("Basket()"), { globals: globals() })).toMatch(/^TypeError.*new/);
    expect(runSync(caught("new Plain()"), { globals: { Plain: Basket } })).toMatch(/^TypeError: Plain .*exposeClass/);
  });

  test("exposed classes extend each other as the host's do, and other subclasses show only what is exposed", () => {
    class Gift extends Basket {
      note = "for you";
    }
    class Secret extends Basket {
      code = 7;
    }
    const source =
      "const gift = new Gift(2); [gift instanceof Basket, gift.total(), gift.note, secret().code, secret().size]";
    const classes = [["Gift", exposeClass(Gift, { construct: true, get: ["note"] })], ...Object.entries(globals())];
    for (const order of [classes, classes.toReversed()]) {
      const given = { ...Object.fromEntries(order), secret: () => new Secret(1) };
      expect(runSync(source, { globals: given })).toEqual([true, 2, "for you", undefined, 1]);
    }
  });

  test("a script can extend the class, but not hide data on the instances that the host keeps", async () => {
    const kept = [];
    const given = { ...globals(), keep: (basket) => void kept.push(basket), first: () => kept[0] };
    const source = `class Mine extends Basket { tag = "mine"; twice() { return 2 * this.total() } }
      keep(new Mine(4)); [first().twice(), first().tag, Object.isExtensible(new Basket())]`;
    expect(runSync(source, { globals: given })).toEqual([8, "mine", false]);
    const hoard =
      "class Big extends Basket { data = new Array(1e5).fill(0) } for (let i = 0; i < 100; i++) keep(new Big())";
    await expect(run(hoard, { globals: given, limits: { memory: 2 ** 22 } })).rejects.toMatchObject({
      limit: "memory",
    });
  });

  test("nor can it give them private fields, or getters of its own", () => {
    const mine = new Basket();
    const box = new Sandbox({ globals: { ...globals(), mine: () => mine } });
    box.runSync("class Stamp extends class { constructor(given) { return given } } { #data = [] }");
    box.runSync("Object.defineProperty(Basket.prototype, 'owner', { get() {} }); new Stamp(Object.freeze({}))");
    expect(box.runSync(caught("new Stamp(mine())"))).toBe("TypeError: Cannot add #data to a live object of the host");
    expect(box.runSync("Object.keys(mine())")).toEqual([]);
  });

  test("a weak map keeps its entry for an instance that only the host holds", () => {
    const mine = new Basket();
    const box = new Sandbox({ globals: { ...globals(), mine: () => mine } });
    box.runSync("const notes = new WeakMap([[mine(), 7]])");
    expect(box.usage.memory).toBeGreaterThan(0);
    expect(box.runSync("notes.get(mine())")).toBe(7);
  });

  test("live objects count while the script holds them", () => {
    const options = { globals: globals(), limits: { memory: 2 ** 21 } };
    expect(runSync("for (let i = 0; i < 2e4; i++) new Basket(); 1", options)).toBe(1);
    expect(() => runSync("const all = []; for (let i = 0; i < 2e4; i++) all.push(new Basket())", options)).toThrow(
      /memory/,
    );
  });
});

describe("apfl", () => {
  test.for(TIERS)("reads and writes members by key, and calls methods (%s)", async (tier) => {
    const editor = new Editor();
    const globals = { doc: expose(editor, MEMBERS), Basket: exposeClass(Basket, BASKET) };
    const source = `doc.text = "cup"; doc.insert "s"; basket := Basket 1 2; basket.add 3
      [doc.text doc@"length" (doc.save) (basket.total) (Basket.empty).size (has-key doc 'text) (get doc 'secret 0) doc]`;
    const result = await run(source, { ...apfl, tier, globals });
    expect(result.slice(0, -1)).toEqual(["cups", 4, "saved cups", 6, 0, true, 0]);
    expect(result.at(-1)).toBe(editor);
  });

  test("has no other member", () => {
    const globals = { doc: expose(new Editor(), MEMBERS) };
    for (const source of ["doc.secret", "doc@0", "doc.length = 1", "doc.secret = 1"]) {
      expect(() => runSync(source, { ...apfl, globals }), source).toThrow(
        expect.objectContaining({ kind: "key-error" }),
      );
    }
  });
});

test("a fork keeps every live object, with or without a path", () => {
  const mine = new Basket(2);
  const globals = { Basket: exposeClass(Basket, BASKET), mine: () => mine, open: () => expose(new Editor(), MEMBERS) };
  const box = new Sandbox({ globals });
  box.runSync("const basket = mine(), doc = open(); delete globalThis.Basket");
  const source = "basket.add(3); doc.insert('s'); [basket === mine(), basket.merge(basket).size]";
  expect(box.fork().runSync(source)).toEqual([true, 4]);
  expect([mine.total(), box.runSync("doc.text")]).toEqual([5, "teas"]);
});

describe("snapshots", () => {
  const world = (text, members = MEMBERS) => ({
    app: { doc: expose(Object.assign(new Editor(), { text }), members) },
    basket: new Basket(text.length),
    Basket: exposeClass(Basket, BASKET),
    ask: external(),
  });

  function stored() {
    const box = new Sandbox({ globals: world("old") });
    box.start(
      "const { insert } = app.doc; await ask(); [insert('!').text, basket.total(), basket.merge(new Basket(1)).size]",
    );
    box.advance();
    return box.snapshot();
  }

  test("keep live objects that have a path in globals", () => {
    const box = Sandbox.restore(stored(), { globals: world("newer") });
    box.resolve(1);
    expect(box.advance().value).toEqual(["newer!", 5, 2]);
  });

  test("name what is missing or no longer granted", () => {
    const restoring = (globals) => () => Sandbox.restore(stored(), { globals });
    expect(restoring({ ...world("a"), app: { doc: new Editor() } })).toThrow(
      /globals\.app\.doc to be an expose\(\) value/,
    );
    expect(restoring({ ...world("a"), basket: {} })).toThrow(/globals\.basket to be an instance/);
    expect(restoring({ ...world("a"), Basket })).toThrow(/globals\.Basket to be an exposeClass\(\) value/);
    expect(restoring(world("a", { ...MEMBERS, set: [] }))).toThrow(/globals\.app\.doc to list text in set/);
  });

  test("find no function inside a live object by its path", () => {
    const box = new Sandbox({ globals: { doc: { target: { wipe() {} } } } });
    const globals = { doc: expose({ wipe() {} }, {}) };
    expect(() => Sandbox.restore(box.snapshot(), { globals })).toThrow(/globals\.doc\.target\.wipe .* missing/);
  });

  test("refuse the others by name, until the script drops them", () => {
    const box = new Sandbox({ globals: { ...world("a"), open: () => ({ page: expose({}, {}) }) } });
    box.runSync("let held = new Basket()");
    expect(() => box.snapshot()).toThrow(/a live instance of a class \(Basket\) that has no path/);
    box.runSync("held = open()");
    expect(() => box.snapshot()).toThrow(/a live object \(page\) that has no path/);
    box.runSync("held = null");
    expect(box.snapshot().length).toBeGreaterThan(0);
  });
});
