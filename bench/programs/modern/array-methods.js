// A sales report as chains of array methods.

const REGIONS = ["north", "east", "south", "west"];

const makeOrder = (_, id) => ({
  id,
  region: REGIONS[(id * 7) % 4],
  paid: id % 11 !== 0,
  lines: Array.from({ length: 1 + (id % 4) }, (_, line) => ({
    product: (id * 31 + line * 17) % 200,
    quantity: 1 + ((id + line) % 5),
    price: 100 + ((id * 97 + line) % 900),
  })),
});

const totalOf = (order) => order.lines.reduce((sum, line) => sum + line.price * line.quantity, 0);

function reportOn(orders) {
  const ranked = orders
    .filter((order) => order.paid)
    .map((order) => ({ id: order.id, total: totalOf(order) }))
    .sort((a, b) => b.total - a.total || a.id - b.id);
  const products = orders.flatMap((order) => order.lines.map((line) => line.product));
  const sold = new Array(200).fill(0);
  products.forEach((product) => {
    sold[product]++;
  });
  return [
    ranked.slice(0, 3).map((order) => order.id),
    ranked.findIndex((order) => order.total < 2000),
    sold.indexOf(sold.toSorted((a, b) => a - b).at(-1)),
    orders.filter((order) => order.lines.some((line) => line.quantity === 5)).length,
    orders.findLast((order) => order.lines.every((line) => line.price > 900))?.id,
    products.filter((product) => [3, 50, 199].includes(product)).length,
  ].flat();
}

function main() {
  const orders = Array.from({ length: 4000 }, makeOrder);
  return REGIONS.map((region) => reportOn(orders.filter((order) => order.region === region)))
    .reduce((sums, figures) => figures.map((figure, i) => figure + sums[i]))
    .join(" ");
}
// expect: 2050 5650 9250 2527 0 2000 15938 160
