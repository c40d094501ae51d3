export * from "./counter.mjs";
export * from "./rival.mjs";
