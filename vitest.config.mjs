import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,mjs}"],
    // Only there to end a hang: no test asserts how long something takes.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Node loads the built package itself, because Vitest's module wrappers slow hot loops.
    server: { deps: { external: [/\/dist\//] } },
  },
});
