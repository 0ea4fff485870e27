/** The summary's figures, in the wordings and units that a student might choose. */
import { describe, expect, test } from "vitest";
import { parseTop, readFrame } from "../../../../../rubrics/os-p3/top/reader/index.ts";

const KB = 1024;
const MB = KB * KB;
const TABLE = "name PID PPID state\ninit 1 0 sleep\n";

function figuresOf(lines) {
  const { totalBytes: total, usedBytes: used, freeBytes: free, usagePercent: usage } = parseTop(lines);
  return Object.fromEntries(Object.entries({ total, used, free, usage }).filter(([, value]) => value !== null));
}

describe.each([
  ["above the table", (lines) => `uptime: 3 seconds\ntotal process: 1\n${lines}\n${TABLE}`],
  ["below the table", (lines) => `${TABLE}\n${lines}\n$ `],
])("%s", (_, place) => {
  test.each([
    ["total memory:8388608", { total: 8 * MB }],
    ["TOTAL MEMORY = 8,388,608 Bytes", { total: 8 * MB }],
    ["totalMem -> 8192kB", { total: 8 * MB }],
    ["TOTALMEM 8 MiB", { total: 8 * MB }],
    ["Total RAM is 0.5 GB.", { total: 512 * MB }],
    ["Total physical memory ....... 8 megabytes", { total: 8 * MB }],
    ["memory size: 2048 pages", { total: 8 * MB }],
    ["total memory (KB): 8192\nfree memory [MB]: 6", { total: 8 * MB, free: 6 * MB }],
    ["total memory in bytes: 8388608", { total: 8 * MB }],
    ["total_mem_kb=8192 free_mem_kb=6144", { total: 8 * MB, free: 6 * MB }],
    ["total memory: 8388608d\nfree memory: 4096u bytes", { total: 8 * MB, free: 4096 }],
    ["total memory: 0x0000000000800000", { total: 8 * MB }],
    ["total memory: -2013265920", { total: -2013265920 }],
    ["total memory: 8 MB (8388600 bytes)", { total: 8388600 }],
    ["total memory: 8388608 bytes (2048 pages)", { total: 8 * MB }],
    ["total pages: 2000\ntotal memory: 8388608\npage size: 4096", { total: 8 * MB }],
    ["free pages: 3\nused pages: 5", { free: 12 * KB, used: 20 * KB }],
    ["MemTotal:  8192 kB\nMemFree:   6144 kB", { total: 8 * MB, free: 6 * MB }],
    ["total used memory: 4096\ntotal free memory: 8192", { used: 4096, free: 8192 }],
    ["unused memory: 8192\nmemory in use: 4096", { used: 4096, free: 8192 }],
    ["Available memory: 6 MB\nAllocated memory: 2 MB", { used: 2 * MB, free: 6 * MB }],
    ["memory usage: 25", { usage: 25 }],
    ["memory usage: 0.75", { usage: 0.75 }],
    ["memory usage: %25", { usage: 25 }],
    ["memory usage: 25.5 percent", { usage: 25.5 }],
    ["memory usage (%): 25", { usage: 25 }],
    ["memory_usage_percentage: 25.125000", { usage: 25.125 }],
    ["%Mem: 25.0", { usage: 25 }],
    ["Used Memory: 25.00 %", { usage: 25 }],
    ["memory utilization: 25%%", { usage: 25 }],
    ["memory usage: -3.-25%", { usage: -3.25 }],
    ["memory usage: 2097152", { used: 2 * MB }],
    ["memory usage: 48 KB", { used: 48 * KB }],
    ["memory usage: 2 MB\nmemory usage: 25%", { used: 2 * MB, usage: 25 }],
    ["memory usage: 2097152 bytes (25.00%)", { used: 2 * MB, usage: 25 }],
    ["memory usage: 25% (2048 KB)", { used: 2 * MB, usage: 25 }],
    ["memory usage: 25% (used: 2 MB, free: 6 MB)", { used: 2 * MB, free: 6 * MB, usage: 25 }],
    ["memory usage: 25% (2097152 used, 6291456 free)", { used: 2 * MB, free: 6 * MB, usage: 25 }],
    ["memory usage: 25% used, 75% free", { usage: 25 }],
    ["memory usage: 25% of 8 MB", { usage: 25, total: 8 * MB }],
    ["memory usage: 2/8 MB (25%)", { used: 2 * MB, total: 8 * MB, usage: 25 }],
    ["Memory: 2048K / 8192K", { used: 2 * MB, total: 8 * MB }],
    ["used 2 MB out of 8 MB", { used: 2 * MB, total: 8 * MB }],
    ["Memory: 2 MB used of 8 MB total", { used: 2 * MB, total: 8 * MB }],
    ["memory used/free/total: 4096/8192/12288", { used: 4096, free: 8192, total: 12288 }],
    ["free memory: 6 MB (75%)", { free: 6 * MB }],
    ["used: 2 MB (25%)  free: 6 MB (75%)", { used: 2 * MB, free: 6 * MB, usage: 25 }],
    ["total memory: 8 MB (25% used)", { total: 8 * MB, usage: 25 }],
    ["total memory: 8388608 memory usage: 25%", { total: 8 * MB, usage: 25 }],
    ["total memory: 8388608, used: 2097152, free: 6291456", { total: 8 * MB, used: 2 * MB, free: 6 * MB }],
    ["| Total: 8 MB | Used: 2 MB | Usage: 25% |", { total: 8 * MB, used: 2 * MB, usage: 25 }],
    ["│ total memory │ 8388608 │\n│ memory usage │ 25% │", { total: 8 * MB, usage: 25 }],
    ["KiB Mem :  8192 total,  6144 free,  2048 used,  12 buff/cache", { total: 8 * MB, used: 2 * MB, free: 6 * MB }],
    ["Mem: 8M total 2M used 6M free", { total: 8 * MB, used: 2 * MB, free: 6 * MB }],
    ["Mem: 2048K used, 6144K free\nSwap: 1K used, 2K free", { used: 2 * MB, free: 6 * MB }],
    ["Mem [#####...............] 25%", { usage: 25 }],
    ["CPU: 90%  MEM: 25%", { usage: 25 }],
    ["cpu usage: 90%\nmemory usage: 25%", { usage: 25 }],
    ["uptime: 5 s | processes: 3 | total memory: 8 MB | usage: 25%", { total: 8 * MB, usage: 25 }],
    ["=== Memory (KB) ===\n  total: 8192\n  used: 2048\n  usage: 25%", { total: 8 * MB, used: 2 * MB, usage: 25 }],
    ["        total     used     free\nMem:  8388608  2097152  6291456", { total: 8 * MB, used: 2 * MB, free: 6 * MB }],
    ["Total Memory\tFree Memory\tMemory Usage\n8388608\t\t6291456\t\t25%", { total: 8 * MB, free: 6 * MB, usage: 25 }],
    ["total memory:\n8388608 bytes\nmemory usage:\n25%", { total: 8 * MB, usage: 25 }],
    ["Tasks: 3 total, 1 running, 2 sleeping", {}],
    ["Processes:\n  total: 3\n  used: 0", {}],
    ["total ticks: 81920\ntotal cpu usage: 12%", {}],
    ["kernel memory used: 8192\nshared pages: 12", {}],
    ["memory usage: %f\ntotal memory: %.2f MB", {}],
  ])("%j", (lines, expected) => {
    expect(figuresOf(place(lines))).toEqual(expected);
  });
});

test("a figure keeps its precision, and the unit that it was given", () => {
  expect(readFrame("total memory: 8388608 KB\nmemory usage: 25.50 %\n").figures).toEqual({
    total: { text: "8388608 KB", value: 8388608, decimals: 0, unit: "KB" },
    usage: { text: "25.50 %", value: 25.5, decimals: 2, unit: "%" },
  });
});

test("a line that may hold a figure, in words that are not known, is reported as unread", () => {
  expect(readFrame(`uptime: 123456\nhafeze kol: 134217728\n${TABLE}`).unread).toEqual(["hafeze kol: 134217728"]);
});
