// Builds a table inside a context, has a script summarise it, and reads the summary. The table is never copied.

import { Context } from "cordon/stack";

const STATIONS = ["north", "east", "south", "west"];
const context = new Context({ console: (_level, text) => console.log(text) });
context.onPanic(() => context.debugPrint());

// A host function finds its arguments on the stack, and leaves its result on top.
context.pushFunction(() => context.pushString(STATIONS[context.toNumber(0)]), "station-name");
context.setGlobal("station-name");

context.load(
  `{ readings ->
      summary := [->]
      each readings { station :: level ->
          name := station-name station
          [count highest] := get summary name [0 -inf]
          summary@name = [(++ count) (max highest level)]
      }
      summary
  }`,
  "summarise.apfl",
);
context.call();

context.pushList();
for (let i = 0; i < 100_000; i++) {
  context.pushNumber(i % STATIONS.length);
  context.pushNumber(i % 100);
  context.pushPair();
  context.append(-2);
}

if (context.callProtected(1)) {
  for (const name of STATIONS) {
    context.get(-1, name);
    const [count, highest] = context.toList(-1);
    context.pop();
    console.log(`${name}: ${count} readings, highest ${highest}`);
  }
} else console.error(`The script raised ${context.repr(-1)}`);
