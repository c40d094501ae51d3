// A service that takes JSON messages, changes them and passes them on, also with a replacer, a reviver and indentation.

const makeMessage = (id) => ({
  id,
  kind: ["created", "changed", "removed"][id % 3],
  sentAt: 1_700_000_000_000 + id * 61_001,
  user: { name: `User "${id}"`, email: `user${id}@example.org`, password: "secret", isAdmin: id % 50 === 0 },
  items: Array.from({ length: 1 + (id % 5) }, (_, i) => ({
    sku: `A-${id}-${i}`,
    price: (id % 400) + i / 4,
    note: null,
  })),
  text: "First line\nSecond line, with a tab\tand an accent: é",
});

const hideSecrets = (key, value) => (key === "password" ? undefined : value);
const toCents = (key, value) => (key === "price" ? value * 100 : value);

function main() {
  const batch = JSON.stringify(Array.from({ length: 400 }, (_, id) => makeMessage(id)));
  let [length, cents] = [0, 0];
  for (const message of JSON.parse(batch)) {
    const copy = JSON.parse(JSON.stringify(message));
    copy.total = copy.items.reduce((sum, item) => sum + item.price, 0);
    length += JSON.stringify(copy, null, 2).length;
    if (message.kind !== "created") continue;
    const published = JSON.parse(JSON.stringify(copy, hideSecrets), toCents);
    cents += published.items.at(-1).price + Object.keys(published.user).length;
  }
  return `${batch.length} ${length} ${cents}`;
}
// expect: 139725 209357 2680402
