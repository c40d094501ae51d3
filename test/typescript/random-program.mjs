// Writes TypeScript that makes code of its own: enums, namespaces, parameter properties and decorators, among types.

import { choicesFrom } from "../compiler/choices.mjs";

const PRELUDE = `
const a = 100, b = 200, c = 300;
const same = <T,>(value: T): T => value;
const mark = (label: string) => (value: any, context: any): any => {
  log(label, context.kind, context.name, context.static, context.private);
  context.addInitializer(function (this: unknown) { log("initializer", label, typeof this); });
  const wrap = (inner: Function) => function (this: unknown, ...args: unknown[]) { return label + inner.apply(this, args); };
  if (context.kind === "field") return (first: unknown) => label + first;
  if (context.kind === "accessor") return { get: wrap(value.get), init: (first: unknown) => label + first };
  return context.kind === "class" ? undefined : wrap(value);
};`;

export function randomProgram(numbers) {
  const { below, pick, oneOf, some } = choicesFrom(numbers);
  let count = 0;
  const fresh = (prefix) => `${prefix}${count++}`;

  function type(depth = 2) {
    if (depth === 0) return pick(["number", "any", "'x'", "-1", "typeof a", "A.B"]);
    const inner = () => type(depth - 1);
    return oneOf(
      () => type(0),
      () => `Array<${inner()}>`,
      () => `Map<string, Set<${inner()}>>`,
      () => `(${inner()}) | (${inner()})[]`,
      () => `[first: ${inner()}, second?: ${inner()}, ...rest: any[]]`,
      () => `{ readonly x?: ${inner()}; [key: string]: any; m<T>(y: T): y is ${inner()} }`,
      () => `{ -readonly [K in keyof T as \`get\${K}\`]+?: ${inner()} }`,
      () => `((x: ${inner()}, ...y: any[]) => ${inner()})`,
      () => `(T extends (infer U extends string)[] ? ${inner()} : ${inner()})`,
    );
  }

  function expression(depth = 2) {
    if (depth === 0) return pick(["a", "b", "c", "1", "2", "7"]);
    const inner = () => expression(depth - 1);
    return oneOf(
      () => expression(0),
      () => `${inner()} ${pick(["+", "*", "|", "-"])} ${inner()}`,
      () => `(${inner()} ${pick(["as", "satisfies"])} ${type()})`,
      () => `(<${type()}>(${inner()}))`,
      () => `(${inner()})!`,
      () => `same<${type()}>(${inner()})`,
      () => `(same<${type()}>)(${inner()})`,
      () => `+(${expression(0)} < ${expression(0)} > ${expression(0)})`,
      () => `((x: ${type()} = ${inner()}, y?: ${type()}): ${type()} => x + ${inner()})()`,
      () => `(<const T extends ${type()},>({ x }: any) => x)({ x: ${inner()} })`,
      () => `(${expression(0)} ? (a) : b => ${inner()})`,
      () => `(${expression(0)} ? (a): any => a + ${inner()} : same)(5)`,
    );
  }

  const shuffledNames = () => [..."abcabc"].slice(below(3)).slice(0, 3);

  function enumeration(name, prefix) {
    const names = [fresh("m"), fresh("m"), fresh("m"), `"x ${count++}"`];
    const members = names.map((member, i) =>
      oneOf(
        () => member,
        () => `${member} = ${below(9)}`,
        () => `${member} = ${i === 0 ? "-1.5" : `${pick(["", `${name}.`])}${names[i - 1]} << 1`}`,
        () => (i === 3 ? `${member} = "text"` : `${member} = 1 + 2`),
        () => (i === 3 ? `${member} = same(${expression()})` : member),
      ),
    );
    return `${prefix}enum ${name} { ${members.join(", ")} }`;
  }

  function namespace(name, prefix, depth) {
    const [first, second, third] = shuffledNames();
    const part = () =>
      oneOf(
        () => `log(${expression()}, { a, b, c });`,
        () => `${first} ${pick(["=", "+=", "||="])} ${expression()}; ${first}++;`,
        () => `[${first}, { x: ${second} = 5 }] = [${expression()}, {}];`,
        () => `export function ${fresh("f")}(${pick(["a", "b", "x"])}: number) { return ${expression()}; }`,
        () => `{ const ${third} = 9; log(${expression()}); }`,
        () => `export interface ${fresh("I")}<T = ${type()}> { x: ${type()} }`,
        () => enumeration(fresh("E"), "export "),
        () => `export ${classDeclaration(fresh("C"))}`,
        () => {
          const inner = fresh("N");
          return depth === 0 ? "" : `${namespace(inner, pick(["", "export "]), depth - 1)} log(${inner});`;
        },
      );
    const path = pick([name, name, `${name}.Inner`]);
    const variables = pick([
      `export let ${first} = 1, ${second} = 2;`,
      `export let [${first}] = [3]; let ${second} = 4;`,
    ]);
    const merged = `${prefix}namespace ${path} { export const ${fresh("v")} = ${expression()}; }`;
    return `${prefix}namespace ${path} { ${variables} ${some(3, part, "\n")} }\n${below(2) ? merged : ""}`;
  }

  function classDeclaration(name) {
    const decorators = () => some(2, () => `@mark("${fresh("d")}") `, "");
    const reads = [];
    const member = () => {
      const isStatic = below(3) === 0;
      const key = fresh(pick(["p", "p", "#p"]));
      const head = `${decorators()}${key[0] === "#" ? "" : pick(["", "public ", "protected "])}${isStatic ? "static " : ""}`;
      const read = `${isStatic ? name : "this"}.${key}`;
      const [text, suffix] = oneOf(
        () => [`${key}: ${type()} = ${expression()};`, ""],
        // With a static field that has no value, tsc runs the class's initializers too early.
        () => [`${key}?: ${type()}${isStatic ? " = 0" : ""};`, ""],
        () => [`accessor ${key} = ${expression()};`, ""],
        () => [`get ${key}(): ${type()} { return ${expression()}; }`, ""],
        () => [`${key}<T>(this: any, x: T = ${expression()}) { return x; }`, "()"],
      );
      reads.push(read + suffix);
      return head + text;
    };
    const modifier = () => pick(["private ", "readonly ", "public readonly ", ""]);
    const isDerived = below(2) === 1;
    const members = some(4, member, "\n");
    return `class ${name}<T> ${isDerived ? "extends Base<T> " : ""}implements Shape {
      declare absent: number;
      ${members}
      constructor(x: string);
      constructor(${modifier()}x: any, ${modifier()}y: ${type()} = ${expression()}) { ${isDerived ? "super(x);" : ""} x = 0; }
      read() { return [${reads.join(", ")}]; }
    }
    { const made = new ${name}<string>("given"); log(Object.entries(made).sort(), made.read(), ${name}.length); }`;
  }

  function statement() {
    const name = fresh("S");
    return oneOf(
      () => `log(${expression(3)});`,
      () => `${enumeration(name, "const ")} log(${name}.m${count - 2});`,
      () => `${enumeration(name, "")} enum ${name} { last = 50 } log(${name});`,
      () => `${namespace(name, "", 2)} log(${name});`,
      () =>
        `function ${name}(x: number): void; function ${name}(x?: any) {} ${namespace(name, "", 1)} log({ ...${name} }, ${name}.length);`,
      () => `${below(2) ? `@mark("${name}") ` : ""}${classDeclaration(name)}`,
      () => `type ${name}<in out T> = ${type(3)}\ndeclare const ${fresh("v")}: ${type()};`,
    );
  }

  const base = "abstract class Base<T> { constructor(protected base: T) {} abstract missing(): void }";
  return `${PRELUDE}\n${base}\n${some(5, statement, "\n")}\nlog(a, b, c);`;
}
