// An error is marked in the editor,
// and each place in its trace is a link.

const orders = [
  { id: 1, customer: { name: "North Mill" }, total: 120 },
  { id: 2, total: 80 },
];

function label(order) {
  return `${order.id}: ${order.customer.name}`;
}

function report() {
  for (const order of orders) console.log(label(order));
}

report();
