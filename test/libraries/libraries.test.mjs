// Published libraries run unchanged inside a sandbox. Each job also runs on the host, which gives the expected result.

import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { libraryExpression } from "../support/libraries.mjs";

const textOf = (path) => readFileSync(new URL(`../../node_modules/${path}`, import.meta.url), "utf8");

const libraries = {
  lodash: {
    job(_) {
      const people = _.times(300, (id) => ({ id, team: `t${id % 7}`, score: (id * 37) % 101, tags: _.range(id % 4) }));
      return {
        best: _(people)
          .groupBy("team")
          .mapValues((team) => _.maxBy(team, "score").id)
          .value(),
        order: _.map(_.orderBy(people, ["score", "id"], ["desc", "asc"]).slice(0, 9), "id"),
        merged: _.merge({ a: [{ b: 1 }] }, { a: [{ c: 2 }], d: null }),
        cloned: _.isEqual(_.cloneDeep([people, new Map([[1, /x/g]])]), [people, new Map([[1, /x/g]])]),
        words: [_.camelCase("déjà vu_all-over"), _.snakeCase("XMLHttpRequest2"), _.truncate("lorem ipsum ".repeat(9))],
        curried: _.curry((a, b, c) => [a, b, c])(1)(_, 3)(2),
        template: _.template("<% _.each(ids, (id) => { %><b><%- id %></b><% }) %>")({ ids: ["<1>", 2] }),
      };
    },
  },
  "@babel/parser": {
    input: textOf("marked/lib/marked.esm.js"),
    job({ parse }, input) {
      const typed = "enum E { A } export default async function* f<T>(x?: T) { yield <b id={x as any}>hi</b> }";
      const program = parse(input, { sourceType: "module" }).program;
      const result = [
        program.body.slice(0, 12),
        program.body.length,
        parse(typed, { sourceType: "module", plugins: ["typescript", "jsx"] }),
      ];
      try {
        parse("let a; let a");
      } catch (error) {
        result.push(error.message);
      }
      return result;
    },
  },
  marked: {
    input: textOf("marked/README.md") + textOf("decimal.js/README.md"),
    job({ marked }, input) {
      return marked.parse(`${input}\n\n| a | b |\n|---|--:|\n| ~~x~~ | **y** |\n\n- [x] done`);
    },
  },
  "js-yaml": {
    input: textOf("js-yaml/package.json"),
    job(yaml, input) {
      const written = yaml.dump(JSON.parse(input));
      const read = yaml.load(
        "base: &base {n: 0x1f, f: 1.5e3}\ncopy: *base\ntext: >\n  folded\n  lines\nlist: [~, true, 'é']",
      );
      return [written, yaml.load(written), read];
    },
  },
  "decimal.js": {
    job(Decimal) {
      Decimal.set({ precision: 120 });
      const results = [Decimal.acos(-1), Decimal.sqrt(2), Decimal.exp(1), Decimal.ln(10), Decimal.pow(1.1, 2.5)];
      return [
        ...results.map(String),
        new Decimal("0.1").plus("0.2").toFraction().join("/"),
        new Decimal(255.5).toHex(),
      ];
    },
  },
  handlebars: {
    job(Handlebars) {
      Handlebars.registerHelper("shout", (text) => text.toUpperCase());
      Handlebars.registerPartial("row", "<li>{{@index}} {{shout name}}{{#if admin}}*{{else}}-{{/if}}</li>");
      const render = Handlebars.compile("<h1>{{title}}</h1>{{{raw}}}{{#each users}}{{> row}}{{/each}}");
      return render({ title: "a < b", raw: "<hr>", users: [{ name: "ann", admin: true }, { name: "bo" }] });
    },
  },
};

for (const [name, { input = "", job }] of Object.entries(libraries)) {
  describe(name, () => {
    const source = `JSON.stringify(({ ${job} }).job(${libraryExpression(name)}, input))`;
    for (const tier of ["interpreter", "auto"]) {
      test(`gives the host's results on tier ${tier}`, { timeout: 120_000 }, () => {
        const expected = runInNewContext(source, { input });
        expect(expected.length).toBeGreaterThan(50);
        expect(new Sandbox({ tier, globals: { input }, limits: { time: Infinity } }).runSync(source)).toBe(expected);
      });
    }
  });
}
