import { runSync } from "cordon";

export const apfl = { language: "apfl" };
export const TIERS = ["interpreter", "compiled", "auto"];
export const MiB = 2 ** 20;

/** .ci/run sets it, for the tests that are slow at their full size. */
export const isThorough = process.env.THOROUGH === "1";

/** What running a source throws, or undefined if it succeeds. */
export function errorOfRun(source, options) {
  try {
    runSync(source, options);
  } catch (error) {
    return error;
  }
}

/** What an action throws or rejects with. */
export async function failureOf(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}
