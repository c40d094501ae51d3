// Handles requests against a pretend database: awaits, a pool, retries, Promise.all and an async generator.

class Pool {
  waiting = [];

  constructor(size) {
    this.free = size;
  }

  async use(work) {
    if (this.free > 0) this.free--;
    else await new Promise((resolve) => this.waiting.push(resolve));
    try {
      return await work();
    } finally {
      if (this.waiting.length > 0) this.waiting.shift()();
      else this.free++;
    }
  }
}

async function query(table, id, attempt) {
  await null;
  if ((id + attempt) % 29 === 0) throw { code: "BUSY" };
  return { table, id, value: (id * 7 + table.length) % 100 };
}

async function withRetry(pool, table, id) {
  for (let attempt = 0; ; attempt++) {
    try {
      return await pool.use(() => query(table, id, attempt));
    } catch (error) {
      if (error.code !== "BUSY") throw error;
    }
  }
}

async function handle(pool, id) {
  const user = await withRetry(pool, "users", id);
  const rows = await Promise.all(["orders", "messages", "likes"].map((table) => withRetry(pool, table, user.value)));
  return rows.reduce((sum, row) => sum + row.value, 0);
}

async function* pages(pool, count, size) {
  for (let page = 0; page < count; page++) {
    yield Promise.allSettled(
      Array.from({ length: size }, (_, i) => handle(pool, page * size + i).then((sum) => sum + 1)),
    );
  }
}

async function main() {
  let [served, total] = [0, 0];
  for await (const page of pages(new Pool(8), 30, 20)) {
    served += page.filter(({ status }) => status === "fulfilled").length;
    for (const { value } of page) total += value;
  }
  return `${served} ${total}`;
}
// expect: 600 89700
