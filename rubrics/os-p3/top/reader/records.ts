/** Reads processes that are listed with no table, each value after its own label: "pid: 3, name: sh, mem: 0.01%". */
import { columnNamed } from "./header.ts";
import { memoryOf, type Row } from "./rows.ts";

const PID = /(?<!parent[ _]?)\b(?:pid|process[ _]?id)\s*[:=#]?\s*(\d{1,9})\b|^\W*process\s*#?(\d{1,9})\b/i;
const NAME = /(?<![a-z])p?(?:name|cmd|command)\s*(?:[:=]\s*|\s)["']?([\w.-]+)/i;
/** "init (pid 1)", "process 1 (init)" and "process 1: init". */
const NAME_BESIDE_PID =
  /^\W*(?:process:?\s+)?([\w.-]+)\s*[([]\s*pid|^\W*(?:process|pid)[\s#:=]*\d+\s*(?:[([]([\w.-]+)[)\]]|[:-]\s*([\w.-]+)(?![\w.-]*\s*[:=]))/i;
const MEMORY =
  /((?:% ?)?(?:mem|ram)[a-z_ ]{0,32}(?:%|\([^)]{1,8}\))?)\s*[:=]?\s*(-?\d[\d.]*(?: ?(?:%|[kmg]?b\b|bytes|pages))?)/gi;

/** Whatever the line says of a process. */
export function readRecord(line: string): Partial<Row> {
  const pid = PID.exec(line);
  const pairs = [...line.matchAll(MEMORY)];
  const name = NAME.exec(line)?.[1] ?? NAME_BESIDE_PID.exec(line)?.slice(1).find(Boolean);
  return {
    pid: pid ? Number(pid[1] ?? pid[2]) : undefined,
    name,
    memory: memoryOf(
      pairs.map(([, label]) => columnNamed(label)),
      pairs.map(([, , value]) => value),
    ),
  };
}
