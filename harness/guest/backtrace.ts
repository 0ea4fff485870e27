/** Where a hart is in the kernel, as a student reads it: functions, files and lines. */
import type { HartView } from "../../emulator/types.ts";
import type { SourceLocation } from "../result.ts";
import { hex } from "./abi.ts";
import { readWord, rootOf } from "./page-table.ts";
import type { Executable, Frame } from "./symbols/index.ts";

const MOST_FRAMES = 12;

export function backtraceOf(kernel: Executable, ram: DataView, hart: HartView, pc = hart.pc): Frame[] {
  const root = rootOf(hart);
  const registers = Array.from({ length: 32 }, (_, index) => hart.register(index));
  return kernel.backtrace(Number(pc), registers, (address) => readWord(ram, root, address));
}

/** Such as "kfree (kernel/kalloc.c:61)". */
export function describeFrame(frame: Frame): string {
  const name = frame.function ?? hex(frame.pc);
  return frame.file && frame.line ? `${name} (${frame.file}:${frame.line})` : name;
}

/** One indented line for each frame. The frames of a recursion are folded into one. */
export function describeBacktrace(frames: Frame[]): string[] {
  const runs: { text: string; count: number }[] = [];
  for (const text of frames.map(describeFrame)) {
    const last = runs.at(-1);
    if (last?.text === text) last.count++;
    else runs.push({ text, count: 1 });
  }
  return runs
    .slice(0, MOST_FRAMES)
    .map(({ text, count }, index) => `  ${index === 0 ? "in" : "from"} ${text}${count > 1 ? `, ${count} times` : ""}`);
}

export function locationsOf(frames: Frame[]): SourceLocation[] {
  const places = new Map<string, SourceLocation>();
  for (const { file, line, function: label } of frames)
    if (file && line) places.set(`${file}:${line}`, { file, line, label });
  return [...places.values()].slice(0, MOST_FRAMES);
}
