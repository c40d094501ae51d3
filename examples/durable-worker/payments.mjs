/** A small payment service on Redis. Asked twice with one idempotency key, it charges once and gives the same receipt. */
export async function charge(redis, key, cents) {
  await redis.hsetnx("charges", key, cents);
  return `receipt ${key}`;
}
