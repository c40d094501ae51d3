/** Uses each part of the library that leans on the host, and gives what it saw as plain data. */
export async function exercise({ compile, external, Program, run, runSync, Sandbox }) {
  const waiting = new Sandbox({ globals: { ask: external() } });
  waiting.start("const note = 'réponse: ' + (await ask()); note");
  const [call] = waiting.advance().calls;
  const restored = Sandbox.restore(waiting.snapshot());
  restored.resolve(call.id, 42);
  const limitOf = (source, limits) => run(source, { limits }).catch((error) => error.limit);
  return {
    hotLoop: runSync("let sum = 0; for (let i = 1; i <= 200000; i++) sum += i; sum"),
    apfl: runSync("map { n -> * n 2 } [1 2 3]", { language: "apfl" }),
    builtins: runSync("JSON.stringify(['b1', 'a22'].sort().map((word) => word.replace(/\\d+/, (n) => 2 * n)))"),
    hostPromise: await run("await new Promise((wake) => setTimeout(wake, 1)); (await one()) + 1", {
      globals: { one: async () => 1 },
    }),
    recursion: runSync("const down = () => 1 + down(); try { down() } catch (error) { error.name }"),
    steps: await limitOf("for (;;);", { steps: 1e6 }),
    memory: await limitOf("const all = []; for (;;) all.push({})", { memory: 2 ** 22 }),
    program: runSync(Program.fromBytes(compile("6 * 7").toBytes())),
    snapshot: restored.advance().value,
  };
}
