import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The default keeps a core for the reporter, which on two cores is half of them.
    maxWorkers: "100%",
    // Only a guard against a stuck run: no test asserts on host time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
