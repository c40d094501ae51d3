import { increment } from "./counter.mjs";

stop();
increment();
export const word = "evaluated";
