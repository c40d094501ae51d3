// Parses a module, and counts the names that it declares.

const makeClass = (_, i) => `
/** Queue number ${i}. */
export class Queue${i} extends Base {
  #items = [];
  static limit = 0x${(i + 16).toString(16)};
  constructor({ name = "queue-${i}", ...options } = {}) { super(options); this.name = name; }
  get size() { return this.#items.length; }
  async *drain(signal) {
    while (this.#items.length > 0 && !signal?.aborted) {
      const [first, ...rest] = this.#items;
      try { yield await first.run(\`\${this.name}:\${rest.length}\`); } catch (error) { if (/fatal|x{${i}}/i.test(error)) throw error; }
      this.#items = rest.filter((item, n) => item.priority * 1.5e2 >= n % 7 || item.tag === 'keep');
    }
  }
}
`;

const source = Array.from({ length: 40 }, makeClass).join("");

function countNames(node) {
  let count = node.type === "Identifier" ? 1 : 0;
  for (const child of Object.values(node).flat()) if (typeof child?.type === "string") count += countNames(child);
  return count;
}

function main() {
  const comments = [];
  const tree = library.parse(source, { ecmaVersion: 2024, sourceType: "module", locations: true, onComment: comments });
  return `${tree.body.length} ${comments.length} ${countNames(tree)}`;
}
// expect: 40 40 1480
