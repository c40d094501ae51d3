// Parses a TypeScript module with JSX, and counts the nodes of its tree.

const makeComponent = (_, i) => `
interface Props${i}<T> { items: readonly T[]; onPick?: (item: T, index: number) => void }

/** Shows list number ${i}. */
export function List${i}<T extends { id: number }>({ items, onPick }: Props${i}<T>) {
  const [query, setQuery] = useState<string>("");
  const shown = items.filter((item) => /^\\d+$/.test(query) ? item.id === +query : true);
  async function load(page = ${i}) {
    for await (const chunk of fetchAll(\`/items?page=\${page}\`)) setQuery(chunk?.query ?? "");
  }
  return <ul onScroll={load}>{shown.map((item, n) => <li key={item.id} onClick={() => onPick?.(item, n)}>{n}</li>)}</ul>;
}
`;

const source = Array.from({ length: 15 }, makeComponent).join("");

function countNodes(value) {
  if (typeof value !== "object" || value === null) return 0;
  let count = typeof value.type === "string" ? 1 : 0;
  for (const key in value) if (key !== "loc") count += countNodes(value[key]);
  return count;
}

function main() {
  const { program } = library.parse(source, { sourceType: "module", plugins: ["typescript", "jsx"] });
  return `${program.body.length} ${countNodes(program)}`;
}
// expect: 30 2191
