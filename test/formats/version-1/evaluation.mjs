import { count } from "./support/counter.mjs";
import { word } from "./support/stopping.mjs";

print(count, word); // expect: 1 evaluated
