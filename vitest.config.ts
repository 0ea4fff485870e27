import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** The default takes a large file for a slow one. These are small and the slowest, and started last they leave a core idle. */
class PatchesFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => (moduleId.includes("/test/kernel-patches/") ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The default keeps a core for the reporter, which on two cores is half of them.
    maxWorkers: "100%",
    sequence: { sequencer: PatchesFirst },
    // Only a guard against a stuck run: no test asserts on host time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
