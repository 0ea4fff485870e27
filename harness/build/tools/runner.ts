/** Runs the compiler and the linker: a few at a time, in a clean environment, under limits, and confined if possible. */
import { dirname } from "node:path";
import { mebibytes, type ToolLimits } from "../limits.ts";
import type { Allowance } from "./allowance.ts";
import { supervise } from "./supervise.ts";

/** How bubblewrap reports that its child met a limit. */
const SIGNAL_EXITS: Record<number, string> = { 152: "SIGXCPU", 153: "SIGXFSZ" };
const GCC_WORST_EXIT = 4;
const HOST_FAULT =
  /^bwrap: .*|No space left on device|Disk quota exceeded|Killed signal terminated|cannot execute '\w+'|Resource temporarily unavailable/m;
/** Lines whose words may be the source's own, as after `#error`. */
const QUOTES_SOURCE = /^\.+ |:\d+: (error|warning|note): |No such file or directory$/i;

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
  private readonly allowance: Allowance;
  private readonly sandbox?: Promise<string[] | undefined>;
  private readonly waiting: { weight: number; start: () => void }[] = [];
  private free: number;

  constructor(allowance: Allowance, parallelism: number, sandbox?: Promise<string[] | undefined>) {
    this.allowance = allowance;
    this.sandbox = sandbox;
    this.free = parallelism;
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
    const { allowance } = this;
    const sandbox = await this.sandbox;
    const mounts = ["--ro-bind", folder, folder, "--bind", writable, writable, "--chdir", folder];
    const limited = ["/bin/sh", "-c", `${ulimits(allowance.limits)}; exec "$@"`, "sh"];
    const env = { PATH: `${dirname(command[0])}:/usr/bin:/bin`, LC_ALL: "C", TMPDIR: writable, SOURCE_DATE_EPOCH: "0" };
    const whole = [...limited, ...(sandbox ? [...sandbox, ...mounts] : []), ...command];
    const { stderr, exitCode, cause } = await supervise({ subject, command: whole, folder, env }, allowance);
    if (exitCode === 0) return { ok: true, stderr };

    const said = stderr
      .split("\n")
      .filter((line) => !QUOTES_SOURCE.test(line))
      .join("\n");
    const limit = passedLimit(`${cause ?? SIGNAL_EXITS[exitCode ?? 0]}\n${said}`, allowance.limits);
    if (limit) throw allowance.passed(subject, limit);
    const fault = HOST_FAULT.exec(said)?.[0] ?? cause ?? (Number(exitCode) > GCC_WORST_EXIT && `exit code ${exitCode}`);
    if (fault) throw new Error(`The compiler or linker could not work on ${subject}: ${fault}`);
    return { ok: false, stderr };
  }
}

/** macOS has no limit on address space, and a host may have set lower limits already; neither is an error. */
function ulimits({ toolCpuSeconds, toolMemoryBytes, outputBytes }: ToolLimits): string {
  const settings = [
    "-c 0",
    // The soft limit alone, so that the signal says which limit it was.
    `-S -t ${Math.ceil(toolCpuSeconds)}`,
    `-v ${Math.ceil(toolMemoryBytes / 1024)}`,
    `-f ${Math.ceil(outputBytes / 512)}`,
  ];
  return `{ ${settings.map((setting) => `ulimit ${setting};`).join(" ")} } 2>/dev/null`;
}

function passedLimit(text: string, limits: ToolLimits): string | undefined {
  const signs: [RegExp, string][] = [
    [/SIGXCPU|CPU ?time limit exceeded/i, `${limits.toolCpuSeconds} seconds of processor time`],
    [/SIGXFSZ|File ?size limit exceeded|File too large/, `${mebibytes(limits.outputBytes)} for one output file`],
    [
      /out of memory allocating|memory exhausted|Cannot allocate memory/,
      `${mebibytes(limits.toolMemoryBytes)} of memory`,
    ],
  ];
  return signs.find(([sign]) => sign.test(text))?.[1];
}
