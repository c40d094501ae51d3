// Declares the schema of an order, and checks orders of which some are wrong.

const { z } = library;

const Line = z.object({ sku: z.string().regex(/^[A-Z]{3}-\d+$/), count: z.number().int().positive() });
const Order = z.object({
  id: z.number(),
  email: z.email(),
  state: z.enum(["new", "paid", "sent"]).default("new"),
  note: z.string().trim().max(40).optional(),
  lines: z.array(Line).min(1),
  payment: z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("card"), last4: z.string().length(4) }),
    z.object({ kind: z.literal("invoice"), days: z.coerce.number() }),
  ]),
});

const makeOrder = (_, id) => ({
  id,
  email: id % 9 === 0 ? "nobody" : `user${id}@example.org`,
  note: id % 2 === 0 ? `  order ${id} ` : undefined,
  lines: Array.from({ length: id % 6 }, (_, i) => ({ sku: `ABC-${id + i}`, count: (id + i) % 11 })),
  payment: id % 3 === 0 ? { kind: "card", last4: "4242" } : { kind: "invoice", days: "30" },
});

function main() {
  const results = Array.from({ length: 300 }, makeOrder).map((order) => Order.safeParse(order));
  const issues = results.flatMap((result) => result.error?.issues ?? []);
  return `${results.filter((result) => result.success).length} ${issues.length} ${issues[2].message}`;
}
// expect: 170 152 Too small: expected array to have >=1 items
