// Writes an invoice list as CSV, reads it back character by character, and renders it as HTML and as a text table.

const PRODUCTS = ["tea, green", 'the "big" mug', "spoons <steel>", "milk & sugar", "café crème"];
const ENTITIES = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;" };

const quoted = (field) => (field.includes(",") || field.includes('"') ? `"${field.replaceAll('"', '""')}"` : field);

function fieldsOf(line) {
  const fields = [];
  let field = "";
  let isQuoted = false;
  for (let i = 0; i < line.length; i++) {
    const character = line[i];
    if (character === '"' && isQuoted && line[i + 1] === '"') field += line[i++];
    else if (character === '"') isQuoted = !isQuoted;
    else if (character !== "," || isQuoted) field += character;
    else {
      fields.push(field);
      field = "";
    }
  }
  return [...fields, field];
}

function escapeHtml(text) {
  let result = "";
  for (const character of text) result += ENTITIES[character] ?? character;
  return result;
}

const titled = (text) =>
  text
    .split(" ")
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join(" ");

function hashOf(text) {
  let hash = 0;
  for (let i = 0; i < text.length; i += 7) hash = (hash * 31 + text.charCodeAt(i)) | 0;
  return hash;
}

function main() {
  let csv = "";
  for (let i = 0; i < 1200; i++) {
    csv += `INV-${String(i).padStart(5, "0")},${quoted(PRODUCTS[i % 5])},${((i * 37) / 8).toFixed(2)}\n`;
  }
  const rows = csv.trimEnd().split("\n").map(fieldsOf);
  let html = "<table>";
  for (const [code, product, price] of rows) {
    html += `<tr id="${code.toLowerCase()}"><td>${escapeHtml(titled(product))}</td><td>${price}</td></tr>`;
  }
  const table = rows.map(([code, product, price]) => code.substring(4) + product.padEnd(20, ".") + price).join("\n");
  return `${html.length} ${hashOf(html)} ${hashOf(table)}`;
}
// expect: 77525 -347450680 2054552253
