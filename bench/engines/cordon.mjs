import { Sandbox } from "cordon";
import { limits } from "./limits.mjs";

export const tierOf = (variant) => (variant === "interpreter" ? "interpreter" : "auto");

export const load =
  (variant) =>
  ({ globals } = {}) => {
    const box = new Sandbox({ globals, limits, tier: tierOf(variant) });
    return {
      run: (source) => box.runSync(source, { mode: "script" }),
      call: (name, argument) => box.callSync(name, argument),
      dispose() {},
    };
  };
