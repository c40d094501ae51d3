import { isEven, late } from "../cycle.mjs";

export const isOdd = (n) => n !== 0 && isEven(n - 1);
export const readLate = () => late;
print("hoisted", isEven(4));
try {
  readLate();
} catch ({ name }) {
  print(name);
}
