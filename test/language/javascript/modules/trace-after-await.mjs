// A module is in a trace once, also after it has awaited.
await null;
console.log(new Error().stack.split("\n").length); // expect: 2
