for (const list of [[3, 1, 4, 1, 5], Float64Array.of(3, 1, 4, 1, 5)]) {
  for (const name of ["some", "every", "find", "findIndex", "findLast", "findLastIndex", "filter", "map", "forEach"]) {
    print(name, list[name]((n) => n > 3));
  }
  print(list.reduce((a, b) => a * 10 + b), list.reduceRight((a, b) => a * 10 + b, 9));
  print(list.toSorted((a, b) => b - a), list.toLocaleString("en"));
}
const like = () => ({ 0: "a", 1: ["b", ["c"]], get 2() { return "d"; }, length: 4 });
const calls = { flat: [2], flatMap: [(x) => [x, x]], toSpliced: [1, 1, "x"], lastIndexOf: ["a"], toReversed: [], with: [0, "w"] };
for (const [name, args] of Object.entries(calls)) print(name, Array.prototype[name].apply(like(), args));
print(Array.prototype.copyWithin.call(like(), 0, 2, 3)[0]);
print(Math.sumPrecise(new Set([0.1, 0.2, 0.3])));
print(JSON.stringify([Object.fromEntries(new Map([["k", 1], ["l", 2]])), Object.groupBy([1, 2, 3], (n) => n % 2)]));
