// A report that is written as JSON in several forms: one line for each order, indented, as a table by key, and filtered.

const CITIES = ["Zürich", "São Paulo", "Kraków", "Leeds", "東京"];

const makeOrder = (id) => ({
  id,
  placedAt: new Date(1_700_000_000_000 + id * 3_600_007),
  isPaid: id % 3 !== 0,
  customer: { name: `Customer ${id % 97}`, city: CITIES[id % 5], phone: null },
  lines: Array.from({ length: 1 + (id % 4) }, (_, i) => ({
    sku: `B-${(id * 7 + i) % 500}`,
    count: i + 1,
    price: id / 8,
  })),
  remark: id % 10 === 0 ? 'Leave it at "reception",\nnot at the door' : undefined,
});

function hashOf(text) {
  let hash = 0;
  for (let i = 0; i < text.length; i += 61) hash = (hash * 31 + text.charCodeAt(i)) | 0;
  return hash;
}

function main() {
  const orders = Array.from({ length: 700 }, (_, id) => makeOrder(id));
  const byKey = Object.fromEntries(orders.map((order) => [`order-${order.id}`, order]));
  return [
    orders.map((order) => JSON.stringify(order)).join("\n"),
    JSON.stringify({ orders }, null, 2),
    JSON.stringify(byKey),
    JSON.stringify(orders, ["id", "customer", "city"]),
  ]
    .map(hashOf)
    .join(" ");
}
// expect: 578970798 -242665482 1041270442 1160550827
