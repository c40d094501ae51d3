enum Level { Low = 1, High = Low << 2, Named = "named", Computed = "abc".length }
console.log(Level.High, Level[4], Level.Named, Level[3]); // expect: 4 High named Computed

namespace Counter {
  export let count: number = 0;
  export function up<T extends number>(by?: T): number {
    return (count += by ?? 1);
  }
}
namespace Counter {
  export const describe = (): string => `at ${count}`;
}
for (let i = 0; i < 300; i++) Counter.up();
Counter.count *= 2;
console.log(Counter.describe()); // expect: at 600

abstract class Shape {
  constructor(protected readonly name: string) {}
  abstract area(): number;
}
class Square extends Shape {
  readonly twice = this.side * 2;
  constructor(private side: number) {
    super("square");
  }
  override area() {
    return this.side ** 2 satisfies number;
  }
}
console.log(new Square(3), new Square(4).area()); // expect: Square { name: 'square', side: 3, twice: 6 } 16

const user = { profile: {} } as { profile?: { greet?(): void } };
user.profile!.greet!(); // error: user.profile.greet is not a function
