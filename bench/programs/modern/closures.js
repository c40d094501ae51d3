// A calculator made of parser combinators, which compiles a formula to closures and then tabulates it.

const character = (allowed) => (text, at) =>
  at < text.length && allowed.includes(text[at]) ? { value: text[at], next: at + 1 } : null;

const map = (parser, change) => (text, at) => {
  const result = parser(text, at);
  return result && { value: change(result.value), next: result.next };
};

const either = (first, second) => (text, at) => first(text, at) ?? second(text, at);

const then = (first, second, combine) => (text, at) => {
  const left = first(text, at);
  const right = left && second(text, left.next);
  return right && { value: combine(left.value, right.value), next: right.next };
};

const folding = (first, more) => (text, at) => {
  let result = first(text, at);
  for (let step = result && more(text, result.next); step; step = more(text, result.next)) {
    result = { value: step.value(result.value), next: step.next };
  }
  return result;
};

const operators = {
  "+": (left, right) => (x) => left(x) + right(x),
  "-": (left, right) => (x) => left(x) - right(x),
  "*": (left, right) => (x) => left(x) * right(x),
  "%": (left, right) => (x) => left(x) % right(x),
};

const keepFirst = (first) => first;
const keepSecond = (_, second) => second;
const chain = (operand, signs) =>
  folding(
    operand,
    then(character(signs), operand, (sign, right) => (left) => operators[sign](left, right)),
  );

const digit = map(character("0123456789"), Number);
const number = folding(
  digit,
  map(digit, (last) => (before) => before * 10 + last),
);
const atom = either(
  map(number, (value) => () => value),
  map(character("x"), () => (x) => x),
);
const group = then(
  character("("),
  then((text, at) => sum(text, at), character(")"), keepFirst),
  keepSecond,
);
const sum = chain(chain(either(atom, group), "*%"), "+-");

function makeTally() {
  let count = 0;
  let total = 0;
  return {
    add(value) {
      count++;
      total = (total + value) % 1_000_003;
    },
    report: () => `${count} ${total}`,
  };
}

function main() {
  const tally = makeTally();
  for (let i = 0; i < 200; i++) {
    const formula = sum(`(x*x+${i}*x)%(${i}+17)+((x+1)*(x+2)-${i % 9})*3%1009`, 0).value;
    for (let x = 0; x < 80; x++) tally.add(formula(x));
  }
  return tally.report();
}
// expect: 16000 601637
