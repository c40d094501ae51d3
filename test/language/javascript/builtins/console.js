// The state of the console lasts through pauses and snapshots.
console.group("outer"); // expect: outer
for (let i = 0; i < 2; i++) console.count("round");
// expect:   round: 1
// expect:   round: 2
console.log("%s is %d", { toString: () => "it" }, "7", new Map([[1, [2]]])); // expect:   it is 7 Map(1) { 1 => [ 2 ] }
console.groupEnd();
console.log(new (class Point { x = 1; })()); // expect: Point { x: 1 }
