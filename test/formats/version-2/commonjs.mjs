import { next } from "./support/counter.cjs";

write(`${next()} and `);
stop();
write(`${next()}\n`); // expect: 1 and 2
