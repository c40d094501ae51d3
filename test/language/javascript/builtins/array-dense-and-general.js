// The natives for dense arrays must agree with the general methods, which a proxy without traps forces.
const samples = () => [[], [1], [3, , 1.5, NaN, undefined, "a", null, -0], ["x".repeat(300), 2n ** 70n, [1, [2]]]];
const calls = [
  ["at", -1], ["at", 1], ["at", NaN], ["push"], ["push", 1, 2], ["pop"], ["shift"], ["unshift", 7, 8],
  ["slice"], ["slice", -2], ["slice", 3, 1], ["slice", 0.9, 2.9], ["splice"], ["splice", 1], ["splice", 1, undefined],
  ["splice", -3, 2, "p"], ["splice", 1, 0, "p", "q"], ["concat", [1, , 2], 3], ["indexOf", undefined], ["indexOf", NaN],
  ["indexOf", 0, -2], ["includes", undefined], ["includes", NaN], ["includes", "x".repeat(300)], ["indexOf", 2n ** 70n],
  ["join"], ["join", null], ["join", ""], ["fill", 9, 1, -1], ["reverse"], ["sort"],
];
const show = (value) =>
  Array.isArray(value) ? `${value.length}[${Object.keys(value).map((key) => key + show(value[key]))}]` : `:${value}`;
let compared = 0;
for (const [name, ...args] of calls) {
  samples().forEach((dense, i) => {
    const general = new Proxy(samples()[i], {});
    const expected = show(general[name](...args)) + show(general);
    if (show(dense[name](...args)) + show(dense) !== expected) print("differs:", name, i);
    compared++;
  });
}
print(compared); // expect: 124

// A hole shows what a prototype has there.
Array.prototype[1] = "inherited";
print([0, , 2].join(), [0, , 2].slice().hasOwnProperty(1), [0, ,].pop()); // expect: 0,inherited,2 true inherited
delete Array.prototype[1];
print([0, , 2].join()); // expect: 0,,2

class Row extends Array {}
print(Row.of(1, 2).slice() instanceof Row, Row.from([1]).map((n) => n) instanceof Row); // expect: true true
