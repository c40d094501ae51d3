// A slash starts a pattern wherever an expression can start, and divides everywhere else.
const g = 2;
print(8 / g / 2, /=/.source, /[/]/g.flags); // expect: 2 = g
if (g) /x/.test("x") && print("after a condition"); // expect: after a condition
print((8) /g/ 1, { valueOf: () => 6 } /g/ 1, function () {} /g/ 1); // expect: 4 3 NaN
function* patterns() { yield /a/; yield /=b/; }
print([...patterns()].join(" ")); // expect: /a/ /=b/
var await = 8, yield = 4;
print(await /g/ 1, yield /g/ 1); // expect: 4 2

print(g?.5:1, 1..toFixed(1), 010, 09, 1_000, 1234567890123, 0b11); // expect: 0.5 1.0 8 9 1000 1234567890123 3
print(`a${`b${{ c: "}" }.c}`}\${`); // expect: ab}${

let down = 3;
print(down-->0, down<!down); <!-- a comment as in HTML
// expect: true false
--> and so is this, at the start of a line
print(({ \u0069f: 1 }).if, \u0067); // expect: 1 2
