export * from "./counter.mjs";
export * as counter from "../support/./counter.mjs";
export { default as Nameless } from "./counter.mjs";
