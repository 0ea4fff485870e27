/** A worker process: grades the tasks that its parent sends, one at a time. */
import { messageOf, OwnSetupError, SetupError } from "../errors.ts";
import { runTask, type Task } from "./job.ts";
import type { WorkerMessage } from "./worker.ts";

function send(message: WorkerMessage): void {
  process.send?.(message, (error: Error | null) => error && process.exit());
}

process.on("message", async (task: Task) => {
  try {
    const outcome = await runTask(task, () => send({ kind: "alive" }));
    send({ kind: "done", outcome, residentBytes: process.memoryUsage.rss() });
  } catch (error) {
    const setup = error instanceof SetupError && !(error instanceof OwnSetupError);
    send({ kind: "failed", message: messageOf(error), setup });
  }
});

// The parent is gone, perhaps killed outright, and nobody would read the result.
process.on("disconnect", () => process.exit());
send({ kind: "ready" });
