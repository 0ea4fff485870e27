/** How a worker's process can end, each with a script that ends that way. */
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Worker, WorkerFailure } from "../../../harness/batch/worker.ts";
import { SetupError } from "../../../harness/errors.ts";
import { folderWith } from "../../support/command.ts";

const SCRIPT = `
const done = (residentBytes) => process.send({ kind: "done", outcome: { fingerprint: process.pid }, residentBytes });
const acts = {
  small: () => done(1),
  large: () => done(2 ** 30),
  stuck() { for (;;); },
  exits: () => process.exit(7),
  throws() { throw new RangeError("too deep"); },
  setup: () => process.send({ kind: "failed", message: "no compiler", setup: true }),
};
process.on("message", ({ path }) => acts[path]());
process.send({ kind: "ready" });`;

function startWorker(silenceSeconds = 300) {
  const worker = new Worker(silenceSeconds, join(folderWith({ "worker.cjs": SCRIPT }), "worker.cjs"));
  onTestFinished(() => worker.stop());
  return (path) => worker.run({ path, options: {} });
}

test("a process is kept from job to job, until it has grown too large", async () => {
  const run = startWorker();
  const first = await run("small");
  expect(await run("large")).toEqual(first);
  expect(await run("small")).not.toEqual(first);
});

test.each([
  ["exits", new WorkerFailure("The job was lost: its process ended with exit code 7.")],
  ["throws", new WorkerFailure("The job was lost: its process ended with exit code 1 (RangeError: too deep).")],
  ["setup", new SetupError("no compiler")],
])("after a job that %s, the cause is told and the next job runs", async (act, error) => {
  const run = startWorker();
  await expect(run(act)).rejects.toEqual(error);
  expect(await run("small")).toEqual({ fingerprint: expect.any(Number) });
});

test("a job that no longer reports is stopped", async () => {
  await expect(startWorker(0.3)("stuck")).rejects.toThrow("it made no progress for 0.3 s and was stopped");
});
