print("failing runs");
await 0;
throw new RangeError("failed late");
