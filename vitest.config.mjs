import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const SLOW = "test/**/*.slow.test.mjs";

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === "slow" ? [SLOW] : ["test/**/*.test.{js,mjs}"],
    exclude: ["**/node_modules/**", ...(mode === "slow" ? [] : [SLOW])],
    // Vitest would leave a core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    // Only there to end a hang: speed is the benchmarks' business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Node loads the built package itself, because Vitest's module wrappers slow hot loops.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
