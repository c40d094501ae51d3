// Generates apfl programs that always end. They are full of shadowing, closures, patterns and errors, because a few
// names are used for everything.

import fc from "fast-check";

const name = fc.constantFrom("a", "b", "c", "d");
const constant = fc.constantFrom("0", "1", "2", "-3", "0.5", "nil", "true", "false", "'k", '"text"', "[]", "[->]");
const list = (item, maxLength) => fc.array(item, { maxLength }).map((items) => items.join(" "));

/** Fills a template with generated parts. */
const form = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw(strings, ...values));

const { statement } = fc.letrec((tie) => {
  const depth = { maxDepth: 5, depthIdentifier: "program", depthSize: "medium" };
  const [value, number, block, pattern] = ["value", "number", "block", "pattern"].map(tie);
  const body = fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((lines) => lines.join("; "));
  const unary = fc.oneof(form`{ ${name} -> ${body} }`, form`{ ${pattern} -> ${body}; _ -> ${value} }`, block);
  const condition = fc.oneof(value, block, form`(${fc.constantFrom("<", ">=", "==", "!=")} ${number} ${number})`);
  const collection = fc.oneof(form`[${list(value, 3)}]`, form`['k -> ${value}, 1 -> ${value}]`, name);
  const operator = fc.constantFrom("+", "-", "*", "mod", "min", "max");
  return {
    block: form`{ ${body} }`,
    number: fc.oneof(
      depth,
      fc.nat(3).map(String),
      form`(len (repr ${value}))`,
      form`(${operator} ${number} ${number})`,
    ),
    pattern: fc.oneof(
      depth,
      name,
      fc.constantFrom("_", "0", "nil", "'k"),
      form`[_ ~${pattern}]`,
      form`[${pattern} ~_]`,
      form`['k -> ${pattern}]`,
      form`'k:${pattern}`,
      form`${name}?${unary}`,
      fc.constantFrom("[a b]", "[~c d]", "a :: d", "a:b", "b?is-number", "c?is-list"),
    ),
    value: fc.oneof(
      depth,
      fc.oneof(name, name, constant),
      number,
      collection,
      form`[${value} ~${collection} ${value}]`,
      form`(${value} :: ${value})`,
      form`(get ${collection} ${value} ${value})`,
      form`(== ${value} ${value})`,
      form`(not ${value})`,
      form`(& ${value} ${value})`,
      form`"<${fc.constant("\\")}{${tie("statement")}}>"`,
      form`(${block})`,
      form`(${unary} ${value})`,
      form`(if ${condition} ${block} ${block})`,
      form`(cond ${condition} ${block} ${condition} ${block})`,
      form`(${fc.constantFrom("and", "or")} ${list(condition, 3)})`,
      form`(match ${value} ${unary})`,
      form`(${fc.constantFrom("map", "filter", "find", "any", "all")} ${unary} ${collection})`,
      form`(reduce { a b -> ${body} } ${value} ${collection})`,
      form`(reduce { a b -> a@0 = b; ${tie("statement")}; a } ${collection} ${collection})`,
      form`(pipe ${value} ${list(unary, 2)})`,
      form`(${fc.constantFrom("<", "min")} ${number} ${number} ${value})`,
      form`(merge ${collection} ${collection} ${list(collection, 1)})`,
      form`(try ${block} ${unary} ${list(block, 1)})`,
      form`(try { ${name}@${value} } { tag :: _ -> tag })`,
    ),
    statement: fc.oneof(
      depth,
      form`${name} ${fc.constantFrom("=", ":=")} ${value}`,
      form`print ${list(value, 2)} a b c d`,
      form`${name} = [~${name} ${value}]`,
      form`${name} = [${value} ['k -> ${value}]]`,
      form`${name} = repeat ${constant} 2`,
      form`try { ${name}@0 = ${value} } { 'type-error:_ -> }`,
      form`try { ${name}@1.k = ${value} } { _ :: _ -> }`,
      form`try { ${pattern} = ${value} } { 'match-error:_ -> }`,
      form`for ${fc.constantFrom("2", "1 3", "2 0 -1")} ${unary}`,
      form`each ${collection} ${unary}`,
      form`keach ${collection} { c d -> ${body} }`,
      form`({ n := 0; while { < n 2 } { n = ++ n; ${body} } })`,
      form`if ${condition} { raise ${number} }`,
      value,
    ),
  };
});

/** An error's message may name the place where it was noticed, so only its tag is printed. */
const guarded = form`try { ${statement} } { tag :: _ -> print tag; e -> print e }`;

export const program = fc
  .array(fc.oneof({ arbitrary: guarded, weight: 8 }, { arbitrary: statement, weight: 1 }), { minLength: 3 })
  .map((lines) => ["a := 1; b := [1 2]; c := ['k -> 0]; d := b", ...lines, "repr [a b c d]"].join("\n"));
