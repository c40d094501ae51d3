import { Sandbox } from "cordon";
import { limits } from "./limits.mjs";

export const tierOf = (variant) => (variant === "interpreter" ? "interpreter" : "auto");

const wrap = (box) => ({
  run: (source) => box.runSync(source, { mode: "script" }),
  call: (name, argument) => box.callSync(name, argument),
  fork: () => wrap(box.fork()),
  dispose() {},
});

export const load =
  (variant) =>
  ({ globals } = {}) =>
    wrap(new Sandbox({ globals, limits, tier: tierOf(variant) }));
