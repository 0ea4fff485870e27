/** Recognises the header of the process table, and cuts it into columns. */
import { RULE } from "./cells.ts";
import type { Unit } from "./quantity.ts";
import { hasWord, MEMORY_WORD, unitAmong, wordsOf } from "./words.ts";

export type ColumnKind = "pid" | "name" | "state" | "memory" | "number" | "unknown";

export interface Column {
  kind: ColumnKind;
  words: string[];
  unit?: Unit;
}

export interface Header {
  /** Names may hold spaces, so there can be several ways to cut it. The likeliest is first, and the rows decide. */
  readings: Column[][];
  commas: boolean;
}

/** As in "process data: name PID ...". */
const LABEL = /^(?![^:]*id\b)[^:]+:(?=[^:]+$)/i;
/** What parts two names, as in "pid, name", "cpu/mem", "cpu%mem%" and "name(pid)". */
const GAP = /[,:/]|\s-+\s|(?<=[a-z]%)(?=[a-z]+%)|\((?=p?pid\))/gi;
const SIZE_WORD = /^(rss|res|size|sz|vsz|virt|pages)$/;
const NUMBER_WORD = /^(ppid|parent|cpu|pcpu|\w?time|runtime|uptime|ticks|age|elapsed?|start|usage)$/;
/** Pairs of words that make one name. */
const ONE_NAME = [
  /^(cpu|mem|memory|ram)\S* (usage|use|used|percent|percentage|pct|share|size|util|utilization)\b/,
  /^(process|proc|parent) (name|id|pid|state|status)\b/,
  /^(cpu|run|running|up|start|creation|elapsed|wait|total) (time|ticks)\b/,
  /^(usage|use) (percent|percentage)\b/,
  /^(used|total) mem/,
  /^\S+ [([]/,
];

export function readHeader(line: string): Header | undefined {
  if (/(?<![a-z])\d/i.test(line) || !/id/i.test(line)) return undefined;
  const spaced = line.replace(LABEL, "").replace(RULE, "  ").replace(GAP, "  ").replace(/% of /gi, "%").trim();
  const cells = spaced.split(/\s{2,}/).filter((cell) => /[a-z%#]/i.test(cell));
  const tokens = cells.map((cell) => cell.split(" ").filter((token) => /[a-z%#]/i.test(token)));
  const splits = [
    attachSigns(tokens.flatMap((cell) => joinNames(cell))),
    attachSigns(cells),
    attachSigns(tokens.flat()),
    attachSigns(joinNames(tokens.flat())),
  ];
  const readings = [...new Map(splits.map((names) => [names.join("\n"), names])).values()]
    .map((names) => withOnePid(names.map(columnNamed)))
    .filter(isProcessTable);
  return readings.length > 0 ? { readings, commas: line.includes(",") } : undefined;
}

/** Beside a "pid", an "id" only numbers the rows. */
function withOnePid(columns: Column[]): Column[] {
  if (!columns.some(({ kind, words }) => kind === "pid" && words.includes("pid"))) return columns;
  return columns.map((one) => (one.kind === "pid" && !one.words.includes("pid") ? { ...one, kind: "number" } : one));
}

function isProcessTable(columns: Column[]): boolean {
  const known = columns.filter(({ kind }) => kind !== "unknown");
  const mostly = 2 * known.length >= columns.length || known.some(({ kind, unit }) => kind === "memory" && unit);
  return known.some(({ kind }) => kind === "pid") && known.length >= 2 && mostly;
}

function joinNames(tokens: string[]): string[] {
  const names: string[] = [];
  tokens.forEach((token, index) => {
    const pair = `${tokens[index - 1]} ${token}`.toLowerCase();
    if (index > 0 && ONE_NAME.some((pattern) => pattern.test(pair))) names[names.length - 1] += ` ${token}`;
    else names.push(token);
  });
  return names;
}

/** A lone % belongs to the name before it in "cpu % mem %", and to the one after it in "% cpu % mem". */
function attachSigns(names: string[]): string[] {
  const first = names.findIndex((name) => /^%+$/.test(name));
  if (first < 0) return names;
  const leads = !/cpu|mem|ram|usage/i.test(names[first - 1] ?? "");
  const joined = names.join("\n");
  return (leads ? joined.replace(/(^|\n)%+\n/g, "$1% ") : joined.replace(/\n%+(?=\n|$)/g, " %")).split("\n");
}

export function columnNamed(name: string): Column {
  const words = wordsOf(name);
  return { kind: kindOf(words), words, unit: unitAmong(words) };
}

function kindOf(words: string[]): ColumnKind {
  if (hasWord(words, MEMORY_WORD) || hasWord(words, SIZE_WORD)) return "memory";
  if (hasWord(words, NUMBER_WORD) || words.join(" ") === "p pid") return "number";
  if (hasWord(words, /^(pid|id)$/)) return "pid";
  if (hasWord(words, /^(p?state|status|stat|st|s)$/)) return "state";
  if (hasWord(words, /^(p?name|command|cmd|comm|process|proc|program|task)$/)) return "name";
  return "unknown";
}
