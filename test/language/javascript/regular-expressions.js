const show = (...values) => print(values.map((value) => JSON.stringify(value)).join(" "));

const date = /(?<year>\d{4})-(?<month>\d\d)(x)?/d.exec("on 2024-05");
show(date, date.index, date.groups, date.indices.groups); // expect: ["2024-05","2024","05",null] 3 {"year":"2024","month":"05"} {"year":[3,7],"month":[8,10]}
show(RegExp.$1, RegExp.$3, RegExp.$9, RegExp.lastMatch, RegExp["$`"], RegExp.input); // expect: "2024" "" "" "2024-05" "on " "on 2024-05"

const word = /\w+/g;
show(word.test("ab cd"), word.lastIndex, word.exec("ab cd"), word.exec("ab cd"), word.lastIndex); // expect: true 2 ["cd"] null 0
show("a1b22".match(/\d+/g), [..."a1b22".matchAll(/\d+/g)].map((match) => match.index), "a1".search(/\d/)); // expect: ["1","22"] [1,3] 1
show("a-b".split(/(-)/), "😀😀".split(/(?:)/u), "".split(/a*/), "a b c".split(/ /y, 2)); // expect: ["a","-","b"] ["😀","😀"] [] ["a","b"]
show("ab".replace(/(?<x>a)(b)/, "$2$<x>$3$01"), "aab".replace(/a/gy, "-"), "ab".replace(/(?:)/g, "-")); // expect: "ba$3a" "--b" "-a-b-"
show("a1b2".replace(/(?<digit>\d)/g, (all, digit, at, text, { digit: named }) => all + digit + at + text + named)); // expect: "a111a1b21b223a1b22"
show(String(new RegExp("/\n[/]", "ig")), new RegExp("").source, RegExp.escape("1.5 a-b")); // expect: "/\\/\\n[/]/gi" "(?:)" "\\x31\\.5\\x20a\\x2db"

// Each evaluation of a literal is a new object.
const literal = () => /a/g;
literal().test("a");
show(literal().lastIndex, literal() === literal()); // expect: 0 false

// A script's `exec` is used by every method.
class Counting extends RegExp {
  static calls = 0;
  exec(text) {
    Counting.calls++;
    return super.exec(text);
  }
}
show("a1b2".replace(new Counting("\\d", "g"), "<$&>"), "a1b".split(new Counting("\\d")), Counting.calls); // expect: "a<1>b<2>" ["a","b"] 6
const { exec } = RegExp.prototype;
RegExp.prototype.exec = () => null;
show(/a/.test("a"), "a".replace(/a/, "b"), "a".match(/a/g), "a".search(/a/)); // expect: false "a" null -1
RegExp.prototype.exec = exec;
show("a".replace(/a/, "b")); // expect: "b"

try {
  new RegExp("a{2,1}");
} catch (error) {
  print(error.message); // expect: Invalid regular expression: /a{2,1}/: numbers out of order in {} quantifier
}
