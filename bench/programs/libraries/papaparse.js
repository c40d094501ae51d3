// Reads a table of sales, adds a column and writes it out again.

const makeRow = (_, i) => `${i},"Shop ""${i % 13}"", North",${(i * 37) % 500}.25,${1 + (i % 6)},${i % 4 === 0}`;
const text = `id,shop,price,count,online\n${Array.from({ length: 1000 }, makeRow).join("\n")}`;

function main() {
  const { data, errors } = library.parse(text, { header: true, dynamicTyping: true });
  const rows = data.filter((row) => !row.online).map((row) => ({ ...row, total: row.price * row.count }));
  return `${errors.length} ${rows.reduce((sum, row) => sum + row.total, 0)} ${library.unparse(rows).length}`;
}
// expect: 0 688113 34592
