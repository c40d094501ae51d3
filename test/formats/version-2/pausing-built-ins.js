// Built-ins that are stored in the middle of their work.
const words = "ab ".repeat(300);
print(words.split(" ").length, words.replaceAll("b", "cd").length); // expect: 301 1200
print(words.split(/ /).length, words.replace(/(b)/g, "$1$1").length, words.match(/a/g).length); // expect: 301 1200 300
print(/(a+)+$/.test(`${"a".repeat(200)}!`), /(?:ab )*c/.exec(`${words.repeat(20)}c`)[0].length); // expect: false 18001
print(Array(9000).fill(0).join("").length); // expect: 9000
print(new Uint8Array(40000).fill(2).fill(1, 100).sort().indexOf(2)); // expect: 39900
print(JSON.parse(`[${"[1],".repeat(100)}2]`, (_, value, { source }) => source ?? value).at(-1)); // expect: 2
print(Math.max(1, { valueOf: () => stop("a number").length })); // expect: 18
print(eval(`if (false) [${"0,".repeat(20000)}]; 21`)); // expect: 21
print("a".repeat(4000).indexOf(`${"a".repeat(40)}b`)); // expect: -1
