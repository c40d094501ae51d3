import "./support/dependent.mjs";
import "./support/quick.mjs";
import "./support/plain.mjs";
// expect: slow starts
// expect: quick starts
// expect: plain
// expect: quick ends
// expect: slow ends
// expect: dependent sees slept

for await (const word of [Promise.resolve("main")]) print(word); // expect: main
