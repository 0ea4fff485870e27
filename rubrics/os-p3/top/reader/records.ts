/** Reads processes that are listed with no table, each value beside its own label: "pid: 3, name: sh, mem: 0.01%". */
import { columnNamed } from "./header.ts";
import { memoryOf, type Row, STATE } from "./rows.ts";

export interface RecordLine extends Partial<Row> {
  /** As in "Process 2:", which is the pid only if nothing else is. */
  number?: number;
}

const PID = /(?<!parent[ _]?)\b(?:pid|process[ _]?id)\s*[:=#]?\s*(\d{1,9})\b/i;
const NUMBER = /^\W*(?:process\s*#?|(?<=[[#]))(\d{1,9})\b/i;
const NAME = /(?<![a-z])p?(?:name|cmd|command)\s*(?:[:=]\s*|\s)([\w.-]+)/i;
/** "init (pid 1)" and "init: pid=1". */
const NAME_BEFORE_PID = /^\W*(?:process:?\s+)?(?!process\b)([a-z][\w.-]*)[\s:,([]+pid\b/i;
/** "process 1 (init)", "pid 1: init" and "[1] init". */
const NAME_AFTER_PID = /^\W*(?:process|pid)?[\s#:=]*\d+[\s:\]([-]+([a-z][\w.-]*)(?![\w.-]*\s*[:=])/i;
const AMOUNT = String.raw`-?\d[\d.]*(?: ?(?:%|[kmg]?b\b|bytes|pages))?`;
const LABEL_FIRST = new RegExp(
  String.raw`((?:% ?)?(?:mem|\bram)[a-z_ ]{0,32}(?:%|\([^)]{1,8}\))?)\s*[:=]?\s*(${AMOUNT}(?: ?\(${AMOUNT}\))?)`,
  "gi",
);
const LABEL_LAST = /(\d[\d.]* ?%) (?:of )?(?:the |total |all )*(mem\w*|ram)\s*(?:$|[,;|.)])/gi;

/** Whatever the line says of a process. */
export function readRecord(text: string): RecordLine {
  const line = text.replace(/["']/g, "");
  const pairs = [
    ...[...line.matchAll(LABEL_FIRST)].map(([, label, value]) => [label, value]),
    ...[...line.matchAll(LABEL_LAST)].map(([, value, label]) => [label, value]),
  ];
  const memory = memoryOf(
    pairs.map(([label]) => columnNamed(label)),
    pairs.map(([, value]) => value),
  );
  const [pid, number] = [PID, NUMBER].map((pattern) => pattern.exec(line)?.[1]).map((digits) => digits && +digits);
  const beside = NAME_BEFORE_PID.exec(line)?.[1] ?? NAME_AFTER_PID.exec(line)?.[1];
  // "pid 3 gets the cpu" names no process.
  const isName = beside && (pid ?? number) !== undefined && (memory || /[([]|\d:/.test(line)) && !isLabel(beside);
  const name = NAME.exec(line)?.[1] ?? (isName ? beside : undefined);
  return { pid: pid === "" ? undefined : pid, number: number === "" ? undefined : number, name, memory };
}

function isLabel(word: string): boolean {
  return columnNamed(word).kind !== "unknown" || (STATE.test(word) && word.length > 2);
}

/** The row that begins at each line, if one does. A process has a pid, and a name on that line or on one near it. */
export function findRecords(lines: string[]): (Row | undefined)[] {
  const records = lines.map(readRecord);
  const key = records.some(({ pid }) => pid !== undefined) ? "pid" : "number";
  const places = records.flatMap((record, index) => (record[key] === undefined ? [] : [index]));
  const firstName = records.findIndex(({ name }) => name);
  const nameFirst = firstName >= 0 && firstName < places[0];
  const rows: (Row | undefined)[] = [];
  places.forEach((place, nth) => {
    const [from, to] = nameFirst ? [(places[nth - 1] ?? -1) + 1, place + 1] : [place, places[nth + 1]];
    const named = records.slice(from, to).findIndex(({ name }) => name);
    const { name = records[from + named]?.name, memory, [key]: pid = 0 } = records[place];
    if (named >= 0 || memory) {
      rows[nameFirst && named >= 0 ? from + named : place] = { pid, name: named < 0 ? undefined : name, memory };
    }
  });
  return rows;
}
