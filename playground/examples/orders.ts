// Types are dropped, not checked. What TypeScript adds at run time works too.

enum Size {
  Small = 1,
  Large = Small * 3,
}

interface Line {
  readonly name: string;
  readonly size: Size;
}

function logged<This, Result>(
  method: (this: This) => Result,
  { name }: ClassMethodDecoratorContext,
) {
  return function (this: This): Result {
    console.log(`${String(name)} was called`);
    return method.call(this);
  };
}

class Order {
  constructor(private readonly lines: Line[]) {}

  @logged
  total(): number {
    return this.lines.reduce((sum, { size }) => sum + size, 0);
  }
}

const order = new Order([
  { name: "tea", size: Size.Small },
  { name: "coffee", size: Size.Large },
]);
console.log(order.total(), Size);
