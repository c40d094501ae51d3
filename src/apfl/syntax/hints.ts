/** What to write in place of the words and signs that people bring from other languages. */

const HINTS: readonly (readonly [words: string, hint: string])[] = [
  [
    "return",
    "A function gives the value of its last statement. To leave early, put the rest in a branch of `if` or `cond`",
  ],
  ["break", "To stop a loop early, use `while` with a condition, or `find`, `any` or `all`"],
  ["continue", "To skip a round of a loop, put the rest of its body in `if test { … }`, or use `filter`"],
  [
    "else then",
    "Write `if test { … } { … }`, with `} {` on one line, or `cond test { … } test { … } { … }` for more branches",
  ],
  ["elif elsif elseif", "Write `cond test { … } test { … } { … }`"],
  ["switch case", "Write `match value { 1 -> …; 2 -> …; _ -> … }`"],
  ["do end", "A block is written `{ … }`"],
  ["in of foreach", "Write `each items { item -> … }`, or `contains items item` for a test"],
  ["function def fn func fun lambda =>", "A function is written `name := { a b -> … }`"],
  ["let var const local", "A variable is made with `name := value`, and changed with `name = value`"],
  ["throw", "Write `raise value`"],
  ["catch except finally", "Write `try { … } { error -> … }`, with a third block for the cleanup"],
  ["null undefined None", "Write `nil`"],
  ["True False", "Write `true` or `false`"],
  ["&& || !", "Write `(and a b)`, `(or a b)` or `(not a)`"],
  ["===", "Write `(== a b)`"],
  ["!==", "Write `(!= a b)`"],
  ["%", "Write `(mod a b)`"],
  ["+= -= *= /=", "Write the assignment out, as in `n = + n 1`"],
  ["// /*", "A comment starts with `#`"],
];

/** The text to add to an error about this name, or none. */
export function hintFor(name: string): string {
  const row = HINTS.find(([words]) => words.split(" ").includes(name));
  return row === undefined ? "" : `: apfl has no \`${name}\`. ${row[1]}`;
}
