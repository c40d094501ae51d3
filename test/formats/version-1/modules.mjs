import settings from "./support/settings.json" with { type: "json" };
import * as counter from "./support/counter.mjs";
import shapes from "./support/shapes.apfl";

counter.increment();
await null;
const { word } = await import("./support/slow.mjs");
counter.increment();
print(counter.count, Object.keys(counter), settings.depth, word); // expect: 2 count,increment 3 loaded
print(shapes.area(3)); // expect: 9
