// A small spreadsheet: formulas are parsed, cells are computed on demand, and a cycle is an error in its cells.
//
//   cordon examples/spreadsheet.js
//   cordon examples/spreadsheet.js -- B2=10 'C4==C2*2'

const TOKEN = /\s*(?:(?<number>\d+(?:\.\d+)?)|(?<cell>[A-Z]\d+)|(?<name>[A-Z]+)|(?<sign>\S))/gy;

const operators = new Map([
  ["+", { strength: 1, apply: (a, b) => a + b }],
  ["-", { strength: 1, apply: (a, b) => a - b }],
  ["*", { strength: 2, apply: (a, b) => a * b }],
  ["/", { strength: 2, apply: (a, b) => (b === 0 ? fail("DIV/0") : a / b) }],
]);

const functions = new Map([
  ["SUM", (numbers) => numbers.reduce((sum, number) => sum + number, 0)],
  ["MAX", (numbers) => Math.max(...numbers)],
  ["MIN", (numbers) => Math.min(...numbers)],
]);

class CellError extends Error {}

function fail(reason) {
  throw new CellError(`#${reason}`);
}

function* cellsBetween(first, last) {
  for (let column = first.charCodeAt(0); column <= last.charCodeAt(0); column++) {
    for (let row = Number(first.slice(1)); row <= Number(last.slice(1)); row++) yield String.fromCharCode(column) + row;
  }
}

/** Computes a formula by precedence climbing. `numberAt` gives the value of a cell. */
function compute(formula, numberAt) {
  const tokens = Array.from(formula.matchAll(TOKEN), (match) => match.groups);
  const accept = (sign) => tokens[0]?.sign === sign && tokens.shift();
  const expect = (sign) => accept(sign) || fail("SYNTAX");
  const nextCell = () => tokens.shift()?.cell ?? fail("SYNTAX");

  function operand() {
    const { number, cell, name, sign } = tokens.shift() ?? {};
    if (number) return Number(number);
    if (cell) return numberAt(cell);
    if (sign === "-") return -operand();
    if (name) expect("(");
    else if (sign !== "(") fail("SYNTAX");
    const value = name ? (functions.get(name) ?? fail("NAME"))(range()) : expression(1);
    expect(")");
    return value;
  }

  function range() {
    const first = nextCell();
    expect(":");
    return cellsBetween(first, nextCell()).map(numberAt).toArray();
  }

  function expression(weakest) {
    let value = operand();
    while (operators.get(tokens[0]?.sign)?.strength >= weakest) {
      const { strength, apply } = operators.get(tokens.shift().sign);
      value = apply(value, expression(strength + 1));
    }
    return value;
  }

  const value = expression(1);
  return tokens.length === 0 ? value : fail("SYNTAX");
}

class Sheet {
  #texts = new Map();
  #computing = new Set();

  set(cell, text) {
    this.#texts.set(cell, text);
  }

  #numberAt = (cell) => {
    const text = this.#texts.get(cell) ?? "";
    if (!text.startsWith("=")) return Number.isNaN(Number(text)) ? fail("VALUE") : Number(text);
    if (this.#computing.has(cell)) fail("CYCLE");
    this.#computing.add(cell);
    try {
      return compute(text.slice(1), this.#numberAt);
    } finally {
      this.#computing.delete(cell);
    }
  };

  #shown(cell) {
    const text = this.#texts.get(cell) ?? "";
    try {
      return text.startsWith("=") ? this.#numberAt(cell).toFixed(2) : text;
    } catch (error) {
      if (error instanceof CellError) return error.message;
      throw error;
    }
  }

  toString() {
    const rows = Map.groupBy(cellsBetween("A1", "D6"), (cell) => cell.slice(1));
    const lineOf = ([label, ...rest]) =>
      this.#shown(label).padEnd(8) + rest.map((cell) => this.#shown(cell).padStart(9)).join("");
    return rows.values().map(lineOf).toArray().join("\n");
  }
}

const invoice = [
  ["Item", "Count", "Price", "Amount"],
  ["Tea", "3", "4.50", "=B2*C2"],
  ["Cups", "2", "9.00", "=B3*C3"],
  ["Kettle", "1", "35.00", "=B4*C4"],
  ["Tax", "", "0.2", "=SUM(D2:D4) * C5"],
  ["Total", "", "", "=SUM(D2:D5)"],
];

const sheet = new Sheet();
for (const [row, texts] of invoice.entries()) {
  for (const [column, text] of texts.entries()) sheet.set("ABCD"[column] + (row + 1), text);
}
for (const change of globalThis.scriptArgs ?? []) sheet.set(...change.split(/=(.*)/s, 2));
console.log(`${sheet}`);
