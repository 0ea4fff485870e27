import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Only a guard against a stuck run: no test asserts on host time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
