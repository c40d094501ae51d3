enum Level { Low, High }
const describe = <T>(level: Level, extra: T): string => `${Level[level]} ${extra as string}`;
function later(): never {
  throw new Error("here");
}

print(describe(Level.High, stop("typed"))); // expect: High answer to typed
try {
  later();
} catch (error) {
  print((error as Error).stack!.includes("dialect.ts:4:9")); // expect: true
}
