/** Runs one workload on our emulator and on QEMU, in turn, and checks that both did the work. */
import { copyFile } from "node:fs/promises";
import { join } from "node:path";
import { packagePath } from "../harness/package-root.ts";
import { type CommandLine, type Measurement, measure, median } from "./timing.ts";
import type { Workload } from "./workloads.ts";

export const AUTOGRADE: CommandLine = [packagePath("bin", "autograde.js")];
const HARTS = 3;

export interface Plan {
  runs: number;
  /** The numbers of harts with which to try QEMU on a kernel. */
  qemuHarts: readonly number[];
  folder: string;
}

/** Gives a line of the report. */
export async function compare(workload: Workload, { runs, qemuHarts, folder }: Plan): Promise<string> {
  const { name, system } = workload;
  const ours: Measurement[] = [];
  const theirs = (system ? qemuHarts : [1]).map((harts) => ({ harts, seconds: [] as number[] }));
  for (let run = 0; run < runs; run++) {
    ours.push(await measure(ourCommand(workload), { line: system?.line }));
    check(workload, "our emulator", ours[run], ours[0]);
    for (const { harts, seconds } of theirs) {
      const measured = await measure(await qemuCommand(workload, harts, folder), { line: system?.line });
      check(workload, "QEMU", measured, ours[0]);
      seconds.push(measured.seconds);
    }
  }
  const ourTime = median(ours.map(({ seconds }) => seconds));
  const ratio = Math.min(...theirs.map(({ seconds }) => median(seconds))) / ourTime;
  const qemu = theirs.map(({ harts, seconds }) => `${median(seconds).toFixed(2)} s on ${harts}`).join(", ");
  return `${name.padEnd(14)} ${ratio.toFixed(1).padStart(5)}x   ours ${summary(ours)}   QEMU ${qemu}`;
}

export function summary(measurements: readonly Measurement[]): string {
  const peak = Math.max(...measurements.map(({ peakMiB }) => peakMiB ?? 0));
  return `${median(measurements.map(({ seconds }) => seconds)).toFixed(2)} s${peak > 0 ? `, ${peak} MiB` : ""}`;
}

function check({ name, system }: Workload, who: string, { output }: Measurement, first: Measurement): void {
  if (system ? system.success.test(output) : output.trim() !== "" && output.trim() === first.output.trim()) return;
  const expected = system ? "say that all tests passed" : `print ${first.output.trim()}`;
  throw new Error(`On ${who}, ${name} did not ${expected}. Its output ends:\n${output.slice(-500)}`);
}

function ourCommand({ kernel, system }: Workload): CommandLine {
  const machine = system ? ["--disk", system.disk, "--virtio", `${system.virtio}`, "--harts", `${HARTS}`] : [];
  return [...AUTOGRADE, "emulate", "--kernel", kernel, ...machine];
}

/** QEMU writes to its disk, so each run gets a fresh copy. */
async function qemuCommand({ kernel, system }: Workload, harts: number, folder: string): Promise<CommandLine> {
  const machine = `-machine virt -bios none -m 128M -smp ${harts} -nographic`.split(" ");
  const bare: CommandLine = ["qemu-system-riscv64", ...machine, "-kernel", kernel];
  if (!system) return bare;
  const disk = join(folder, "qemu.img");
  await copyFile(system.disk, disk);
  return [
    ...bare,
    ...["-global", `virtio-mmio.force-legacy=${system.virtio === 1}`],
    ...["-drive", `file=${disk},if=none,format=raw,id=disk`],
    ...["-device", "virtio-blk-device,drive=disk,bus=virtio-mmio-bus.0"],
  ];
}
