/** Runs one command as a process group, and stops all of it when it prints too much or the build's time is up. */
import { execa } from "execa";
import { onExit } from "signal-exit";
import { mebibytes } from "../limits.ts";
import type { Allowance } from "./allowance.ts";

export interface Supervised {
  /** What the command works on, for messages. */
  subject: string;
  command: string[];
  folder: string;
  env: NodeJS.ProcessEnv;
}

export interface Ending {
  stderr: string;
  exitCode?: number;
  /** Without an exit code: the signal, or why the command did not start. */
  cause?: string;
}

export async function supervise({ subject, command, folder, env }: Supervised, allowance: Allowance): Promise<Ending> {
  allowance.check();
  const timeLeft = allowance.timeLeft();
  const child = execa(command[0], command.slice(1), {
    cwd: folder,
    env,
    extendEnv: false,
    stdio: ["ignore", "ignore", "pipe"],
    buffer: false,
    detached: true,
    reject: false,
  });
  const kill = (): void => killGroup(child.pid);
  // A process group of its own does not hear the terminal's Ctrl-C.
  const forget = onExit(kill);
  let stopped: Error | undefined;
  const stop = (reason: () => Error): void => {
    stopped ??= reason();
    kill();
  };
  const timer = setTimeout(() => stop(() => allowance.outOfTime()), timeLeft);

  const { diagnosticBytes } = allowance.limits;
  const chunks: Buffer[] = [];
  let printed = 0;
  child.stderr.on("data", (chunk: Buffer) => {
    printed += chunk.length;
    if (printed <= diagnosticBytes) chunks.push(chunk);
    else stop(() => allowance.passed(subject, `${mebibytes(diagnosticBytes)} of messages`));
  });
  const { exitCode, signal, shortMessage } = await child;
  clearTimeout(timer);
  forget();
  if (stopped) throw stopped;
  return {
    stderr: Buffer.concat(chunks).toString(),
    exitCode,
    cause: exitCode === undefined ? (signal ?? shortMessage) : undefined,
  };
}

function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(-pid, "SIGKILL");
  } catch {
    // It has ended by itself.
  }
}
