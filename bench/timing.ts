/** Times whole processes, by the wall clock. */
import { readFileSync } from "node:fs";
import { execa } from "execa";

export type CommandLine = readonly [string, ...string[]];

export interface Measurement {
  seconds: number;
  output: string;
  /** The most memory that the process has held, where the host tells. */
  peakMiB: number | undefined;
}

const PROMPT = "$ ";
const TIMEOUT_MILLISECONDS = 20 * 60 * 1000;
const SAMPLE_MILLISECONDS = 50;

/**
 * With a `line`, waits for a shell's prompt, types it, and ends the process at the next prompt. Without, the process
 * must end by itself, with one of these codes.
 */
export async function measure(
  [file, ...args]: CommandLine,
  { line, codes = [0], env }: { line?: string; codes?: readonly number[]; env?: Record<string, string> } = {},
): Promise<Measurement> {
  const started = performance.now();
  const child = execa(file, args, { env, reject: false, timeout: TIMEOUT_MILLISECONDS });
  let peakMiB: number | undefined;
  const sample = (): void => {
    peakMiB = peakOf(child.pid) ?? peakMiB;
  };
  const sampler = setInterval(sample, SAMPLE_MILLISECONDS);
  let output = "";
  let typedAt: number | undefined;
  let ended: number | undefined;
  child.stdout.on("data", (chunk: Buffer) => {
    output += chunk.toString("latin1");
    if (line === undefined || ended !== undefined) return;
    if (typedAt === undefined && output.includes(PROMPT)) {
      typedAt = output.length;
      child.stdin.write(`${line}\n`);
    } else if (typedAt !== undefined && output.includes(`\n${PROMPT}`, typedAt)) {
      ended = performance.now();
      sample();
      child.kill("SIGKILL");
    }
  });
  const result = await child;
  clearInterval(sampler);
  if (line === undefined && codes.includes(result.exitCode ?? -1)) ended = performance.now();
  if (ended === undefined) {
    const cause = result.shortMessage ?? `${result.command} ended before it came back to a prompt.`;
    throw new Error([cause, output.slice(-500), result.stderr].filter(Boolean).join("\n"));
  }
  return { seconds: (ended - started) / 1000, output, peakMiB };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Linux alone has this file. */
function peakOf(pid: number | undefined): number | undefined {
  try {
    const [, kibibytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8")) ?? [];
    return kibibytes === undefined ? undefined : Math.round(Number(kibibytes) / 1024);
  } catch {
    return undefined;
  }
}
