/** Runs the compiler and the linker: a few at a time, in a clean environment, under limits, and confined if possible. */
import { dirname } from "node:path";
import { execa } from "execa";
import { mebibytes, type ToolLimits } from "../limits.ts";
import { treeError } from "../problem.ts";

export interface ToolRun {
  /** What the tool works on, for messages. */
  subject: string;
  command: string[];
  /** The working folder, which the tool can read. */
  folder: string;
  /** The one folder that it can write. */
  writable: string;
  /** Runs with more weight start first, so that no core idles at the end. */
  weight: number;
}

export interface ToolResult {
  ok: boolean;
  stderr: string;
}

export class Runner {
  readonly limits: ToolLimits;
  private readonly sandbox?: string[];
  private readonly deadline: number;
  private readonly waiting: { weight: number; start: () => void }[] = [];
  private free: number;

  constructor(limits: ToolLimits, parallelism: number, sandbox?: string[]) {
    this.limits = limits;
    this.sandbox = sandbox;
    this.free = parallelism;
    this.deadline = performance.now() + limits.hostSeconds * 1000;
  }

  /** Throws a `BuildError` when the tool passes a limit, and a plain error when the host is to blame. */
  async run(run: ToolRun): Promise<ToolResult> {
    await new Promise<void>((start) => {
      this.waiting.push({ weight: run.weight, start });
      setImmediate(() => this.startWaiting());
    });
    try {
      return await this.execute(run);
    } finally {
      this.free++;
      this.startWaiting();
    }
  }

  private startWaiting(): void {
    this.waiting.sort((a, b) => b.weight - a.weight);
    for (const { start } of this.waiting.splice(0, this.free)) {
      this.free--;
      start();
    }
  }

  private async execute({ subject, command, folder, writable }: ToolRun): Promise<ToolResult> {
    const { limits, sandbox } = this;
    const outOfTime = (): Error =>
      new Error(`The build passed the limit of ${limits.hostSeconds} seconds of host time.`);
    const timeLeft = this.deadline - performance.now();
    if (timeLeft <= 0) throw outOfTime();

    const confined = sandbox
      ? [...sandbox, "--ro-bind", folder, folder, "--bind", writable, writable, "--chdir", folder]
      : [];
    const tool = execa("/bin/sh", ["-c", `${ulimits(limits)}; exec "$@"`, "sh", ...confined, ...command], {
      cwd: folder,
      extendEnv: false,
      env: { PATH: `${dirname(command[0])}:/usr/bin:/bin`, LC_ALL: "C", TMPDIR: writable, SOURCE_DATE_EPOCH: "0" },
      stdio: ["ignore", "ignore", "pipe"],
      buffer: false,
      // A process group of its own, so that the driver's children can be stopped with it.
      detached: true,
      reject: false,
    });
    let stopped: Error | undefined;
    const stop = (reason: Error): void => {
      stopped ??= reason;
      killGroup(tool.pid);
    };
    const timer = setTimeout(() => stop(outOfTime()), timeLeft);
    const chunks: Buffer[] = [];
    let printed = 0;
    tool.stderr.on("data", (chunk: Buffer) => {
      printed += chunk.length;
      if (printed <= limits.diagnosticBytes) chunks.push(chunk);
      else stop(treeError(`${subject}: the messages about it pass the limit of ${mebibytes(limits.diagnosticBytes)}.`));
    });
    const { exitCode, signal, shortMessage } = await tool;
    clearTimeout(timer);
    if (stopped) throw stopped;
    const stderr = Buffer.concat(chunks).toString();
    if (exitCode === 0) return { ok: true, stderr };

    const ending = signal ?? SIGNAL_EXITS[exitCode ?? 0] ?? "";
    const limit = passedLimit(`${ending}\n${stderr}`, limits);
    if (limit) throw treeError(`${subject}: building it passes the limit of ${limit}.`);
    if (exitCode === undefined || exitCode > GCC_WORST_EXIT || HOST_FAULT.test(stderr)) {
      const cause =
        HOST_FAULT.exec(stderr)?.[0] ?? (exitCode === undefined ? (signal ?? shortMessage) : `exit code ${exitCode}`);
      throw new Error(`The compiler or linker could not work on ${subject}: ${cause}`);
    }
    return { ok: false, stderr };
  }
}

/** How bubblewrap reports that its child met a limit. */
const SIGNAL_EXITS: Record<number, string> = { 152: "SIGXCPU", 153: "SIGXFSZ" };
const GCC_WORST_EXIT = 4;
const HOST_FAULT =
  /^bwrap: .*|No space left on device|Disk quota exceeded|Killed signal terminated|cannot execute '\w+'|Resource temporarily unavailable/m;

/** macOS has no limit on address space, and a host may have set lower limits already; neither is an error. */
function ulimits({ toolCpuSeconds, toolMemoryBytes, outputBytes }: ToolLimits): string {
  const settings = [
    "-c 0",
    `-S -t ${Math.ceil(toolCpuSeconds)}`,
    `-v ${Math.ceil(toolMemoryBytes / 1024)}`,
    `-f ${Math.ceil(outputBytes / 512)}`,
  ];
  return `{ ${settings.map((setting) => `ulimit ${setting};`).join(" ")} } 2>/dev/null`;
}

function passedLimit(text: string, limits: ToolLimits): string | undefined {
  if (/SIGXCPU|CPU time limit exceeded|Cputime limit exceeded/.test(text))
    return `${limits.toolCpuSeconds} seconds of processor time`;
  if (/SIGXFSZ|File ?size limit exceeded|File too large/.test(text))
    return `${mebibytes(limits.outputBytes)} for one output file`;
  if (/out of memory allocating|memory exhausted|Cannot allocate memory/.test(text))
    return `${mebibytes(limits.toolMemoryBytes)} of memory`;
  return undefined;
}

function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(-pid, "SIGKILL");
  } catch {
    // It has ended by itself.
  }
}
