// Each package runs from the TypeScript sources that it publishes, and must give what its build gives on the host.

import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { run } from "cordon";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("../../node_modules/", import.meta.url));

function modules(specifier) {
  const stem = specifier.replace(/\.js$/, "");
  const filename = [stem, `${stem}.ts`, `${stem}/index.ts`].find(
    (name) => name.endsWith(".ts") && existsSync(root + name),
  );
  return filename && { filename, source: readFileSync(root + filename, "utf8") };
}

const tasks = {
  zod: [
    "zod/src/index.ts",
    async ({ z }) => {
      const line = z.object({
        id: z.email(),
        count: z.coerce.number().int().min(1),
        tags: z.array(z.enum(["a", "b"])).default([]),
      });
      const order = z.discriminatedUnion("kind", [
        z.object({ kind: z.literal("lines"), lines: z.array(line).transform((all) => all.length) }),
        z.object({ kind: z.literal("gift"), note: z.string().refine(async (text) => text !== "", "empty") }),
      ]);
      const inputs = [
        { kind: "lines", lines: [{ id: "a@example.com", count: "2" }] },
        { kind: "lines", lines: [{ id: "a", count: 0.5, tags: ["c"] }] },
        { kind: "gift", note: "" },
        { kind: 1 },
      ];
      const results = await Promise.all(inputs.map((input) => order.safeParseAsync(input)));
      return [results.map(({ data, error }) => data ?? error.issues), z.toJSONSchema(line)];
    },
  ],
  rxjs: [
    "rxjs/src/index.ts",
    async (rx) => {
      const subject = new rx.ReplaySubject(2);
      for (const n of [1, 2, 3]) subject.next(n);
      subject.complete();
      const values = rx.merge(subject, rx.range(10, 4), rx.interval(1).pipe(rx.take(2))).pipe(
        rx.concatMap((n) =>
          n === 12 ? rx.throwError(() => n).pipe(rx.catchError(() => rx.of(-1))) : Promise.resolve(n),
        ),
        rx.scan((sum, n) => sum + n, 0),
        rx.bufferCount(3),
        rx.toArray(),
      );
      const names = Object.keys(rx).filter((name) => !/^(default|__esModule|module\.exports)$/.test(name));
      return [await rx.lastValueFrom(values), names.sort()];
    },
  ],
  immer: [
    "immer/src/immer.ts",
    (immer) => {
      immer.enablePatches();
      immer.enableMapSet();
      const before = { list: [{ n: 1 }, { n: 2 }], kept: {}, map: new Map([["a", { n: 1 }]]) };
      const [after, patches, undo] = immer.produceWithPatches(before, (draft) => {
        draft.list[1].n++;
        draft.list.push({ n: 9 });
        draft.map.get("a").n = 5;
      });
      const restored = immer.applyPatches(after, undo);
      return [after.list, [...after.map], patches, restored.list, after.kept === before.kept, Object.isFrozen(after)];
    },
  ],
};

for (const [name, [entry, task]] of Object.entries(tasks)) {
  test(name, async () => {
    const source = `import * as library from "./${entry}"; export default JSON.stringify(await (${task})(library))`;
    const globals = { process: { env: {} } };
    const { default: ours } = await run(source, { modules, globals, limits: { time: 120_000 } });
    expect(JSON.parse(ours)).toEqual(JSON.parse(JSON.stringify(await task(await import(name)))));
  });
}
