/**
 * Runs tasks in a child process, so that a crash, an exhausted heap or a stuck job costs only that job. A thread would
 * not do: a fatal error in V8, or the system's out-of-memory killer, takes every thread along.
 */
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execaNode, type ResultPromise } from "execa";
import { SetupError } from "../errors.ts";
import { codeRoot, isCompiled } from "../package-root.ts";
import type { Outcome, Task } from "./job.ts";

export type WorkerMessage =
  | { kind: "ready" }
  | { kind: "alive" }
  | { kind: "done"; outcome: Outcome; residentBytes: number }
  | { kind: "failed"; message: string; setup: boolean };

/** The job gave no result, through no fault of the submission's. */
export class WorkerFailure extends Error {
  override readonly name = "WorkerFailure";
}

const HEAP_MEGABYTES = 1024;
/** A worker is kept for its warm code and memory, and replaced once it has grown past this. */
const RETIRE_BYTES = 600 * 2 ** 20;
const KEPT_ERROR_CHARACTERS = 8192;

export class Worker {
  private process?: ResultPromise;
  private errorOutput = "";
  private stopped = false;

  constructor(
    /** How long a job may go without reporting progress. */
    private readonly silenceSeconds: number,
    private readonly script: string = join(codeRoot, "harness", "batch", `worker-main.${isCompiled ? "js" : "ts"}`),
  ) {}

  /** Rejects with a `WorkerFailure` or a `SetupError`. After either, the next task gets a fresh process. */
  async run(task: Task): Promise<Outcome> {
    if (this.stopped) throw new Error("The run was stopped.");
    const warm = this.process?.connected ? this.process : undefined;
    const child = warm ?? this.start();
    this.process = child;
    try {
      const { outcome, residentBytes } = await this.converse(child, warm !== undefined, task);
      if (residentBytes > RETIRE_BYTES) await this.endProcess();
      return outcome;
    } catch (error) {
      await this.endProcess();
      throw this.stopped ? new Error("The run was stopped.") : error;
    }
  }

  /** For good. A task in hand rejects with a plain error, since it did not fail. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.endProcess();
  }

  private async endProcess(): Promise<void> {
    const child = this.process;
    this.process = undefined;
    child?.kill("SIGKILL");
    await child;
  }

  private start(): ResultPromise {
    const loader = this.script.endsWith(".ts")
      ? ["--import", pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href]
      : [];
    const child = execaNode(this.script, {
      nodeOptions: [`--max-old-space-size=${HEAP_MEGABYTES}`, ...loader],
      stdio: ["ignore", "ignore", "pipe"],
      buffer: false,
      reject: false,
      killSignal: "SIGKILL",
    });
    this.errorOutput = "";
    child.stderr.on("data", (chunk) => {
      this.errorOutput = (this.errorOutput + chunk).slice(-KEPT_ERROR_CHARACTERS);
    });
    return child;
  }

  private converse(
    child: ResultPromise,
    isReady: boolean,
    task: Task,
  ): Promise<Extract<WorkerMessage, { kind: "done" }>> {
    const listening = new AbortController();
    return new Promise<Extract<WorkerMessage, { kind: "done" }>>((resolve, reject) => {
      const fail = (reason: string): void => reject(new WorkerFailure(`The job was lost: ${reason}.`));
      const watchdog = setTimeout(
        () => fail(`it made no progress for ${this.silenceSeconds} s and was stopped`),
        this.silenceSeconds * 1000,
      );
      // A send that fails means that the process has ended, which `onClose` reports.
      const send = (): void => void child.send(task, () => {});
      const onMessage = (message: WorkerMessage): void => {
        watchdog.refresh();
        if (message.kind === "ready") send();
        else if (message.kind === "done") resolve(message);
        else if (message.kind === "failed") reject(new (message.setup ? SetupError : WorkerFailure)(message.message));
      };
      const onClose = (code: number | null, signal: string | null): void => fail(this.causeOfEnd(code, signal));
      child.on("message", onMessage).on("close", onClose);
      listening.signal.addEventListener("abort", () => {
        clearTimeout(watchdog);
        child.off("message", onMessage).off("close", onClose);
      });
      if (isReady) send();
    }).finally(() => listening.abort());
  }

  private causeOfEnd(code: number | null, signal: string | null): string {
    if (/out of memory/i.test(this.errorOutput)) return "its process ran out of memory";
    if (signal === "SIGKILL") return "its process was killed, perhaps because the machine ran out of memory";
    const thrown = /^\w*Error\b.*$/m.exec(this.errorOutput)?.[0];
    return `its process ended with ${signal ?? `exit code ${code}`}${thrown ? ` (${thrown})` : ""}`;
  }
}
