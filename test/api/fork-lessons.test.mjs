import { expect, test } from "vitest";
import { internals } from "../support/internals.mjs";

const { engineBehind, Sandbox } = internals;

const feedbackOf = (box, name) => engineBehind(box).realm.lexicals.get(name).value.payload.feedback;

test("a fork starts with what its parent's jit has learnt, and passes nothing back or to its siblings", () => {
  const parent = new Sandbox();
  parent.runSync(`const hot = (a, b) => a + b, cold = (a, b) => a * b; `);
  // From the host, so that it is not inlined.
  for (let i = 0; i < 1e5 && !feedbackOf(parent, "hot")?.units; i++) parent.callSync("hot", "a", "b");
  const first = parent.fork().fork();
  parent.fork({ tier: "compiled" }).runSync("cold(1, 2)");
  first.runSync("hot(1, 2); cold(1, 2)");

  const [hot, cold] = [feedbackOf(first, "hot"), feedbackOf(first, "cold")];
  expect([hot.wasHot, cold.wasHot]).toEqual([true, false]);
  expect(
    hot.notes.some((note) => note !== 0),
    "it knows that the operands have been strings",
  ).toBe(true);
  expect(hot.notes).not.toBe(feedbackOf(parent, "hot").notes);
  expect(hot.code).toBe(feedbackOf(parent, "hot").code);
});
