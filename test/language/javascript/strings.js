const show = (...values) => print(values.map((value) => JSON.stringify(value)).join(" "));
const fails = (body) => {
  try {
    body();
  } catch (error) {
    print(error.name);
  }
};

show("abc".at(-1), "abc".charAt(3), "a😀".codePointAt(1), "abc".slice(-2), "abc".substring(2, 0), "abc".substr(-2, 1)); // expect: "c" "" 128512 "bc" "ab" "b"
show("abab".indexOf("b", 2), "abab".lastIndexOf("a", 1), "abc".endsWith("b", 2), "abc".startsWith("", 9)); // expect: 3 0 true true
show("5".padStart(4, "ab"), "\u00a0 a\n".trim(), "a,b,".split(","), "abc".split("", 2), [..."a😀"]); // expect: "aba5" "a" ["a","b",""] ["a","b"] ["a","😀"]
show("ΟΔΟΣ".toLowerCase(), "ß".toUpperCase(), "e\u0301".normalize(), "a\ud800".toWellFormed()); // expect: "οδος" "SS" "é" "a�"
show("aXbX".replace("X", "[$&$`$$]"), "ab".replaceAll("", "-"), "aXbX".replaceAll("X", (_, at) => at)); // expect: "a[Xa$]bX" "-a-b-" "a1b3"
show(String.raw`a\n${1}`, String(Symbol("s")), "x".anchor('"')); // expect: "a\\n1" "Symbol(s)" "<a name=\"&quot;\">x</a>"
show(["b", "a", "C"].sort((a, b) => a.localeCompare(b)), "I".toLocaleLowerCase("tr")); // expect: ["a","b","C"] "ı"

// Long strings are cells, and compare by their text.
let long = "";
for (let i = 0; i < 100; i++) long += "abcd";
show(long === "abcd".repeat(100), long.endsWith("cd"), long.slice(1, 399).length, long.lastIndexOf("da")); // expect: true true 398 395

fails(() => "a".repeat(-1)); // expect: RangeError
fails(() => "a".padEnd(2 ** 40)); // expect: RangeError
fails(() => "a".includes(/a/)); // expect: TypeError
fails(() => "a".replaceAll(/a/, "")); // expect: TypeError
fails(() => String.fromCodePoint(0x110000)); // expect: RangeError

// What is not an element may be inherited.
const pastEnd = () => ["ab"[2], [1][-1], [1][0.5]].join();
print(pastEnd()); // expect: ,,
Object.assign(Array.prototype, { "-1": "before", 0.5: "between" });
String.prototype[2] = "after";
print(pastEnd()); // expect: after,before,between
