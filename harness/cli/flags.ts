/** The flags that several commands share, and how their values are read. */
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Shard } from "../batch/shard.ts";
import { MAX_HOST_SECONDS, MAX_SEED } from "../config/limits.ts";
import type { SettingFlags } from "../config/settings.ts";
import { FORMATS } from "../report/index.ts";

export interface OutputFlags {
  format: (typeof FORMATS)[number];
  out?: string;
  view?: "staff" | "student";
  verbose?: boolean;
}

export interface GradeFlags extends SettingFlags, OutputFlags {
  jobs?: number;
  shard?: Shard;
  watch?: boolean;
  translate: boolean;
}

const MAX_JOBS = 1024;

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${min} to ${max}.`);
  };
}

/** An empty value is nearly always a script's unset variable, and must not pass for the default. */
export function nonEmpty(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("Expected a value.");
  return text;
}

export function idList(text: string, earlier: string[] = []): string[] {
  const ids = text
    .split(",")
    .map((id) => id.trim())
    .filter(Boolean);
  if (ids.length === 0) throw new InvalidArgumentError("Expected a rubric, or rubric/check.");
  return [...earlier, ...ids];
}

export function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= MAX_HOST_SECONDS) return Number(text);
  throw new InvalidArgumentError(`Expected a number of seconds above 0, up to ${MAX_HOST_SECONDS}.`);
}

export function shard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Expected I/N with I from 1 to N, such as 2/4.");
}

export function addConfigFlags(command: Command): Command {
  return command
    .option("--config <file>", "use and trust this file, in place of the nearest autograde.yaml", nonEmpty)
    .option("--no-config", "use no autograde.yaml");
}

export function addBaseFlags(command: Command): Command {
  return command
    .option("--base <tree>", "the starter tree: a folder, an archive, a git URL[#rev], or `practice`", nonEmpty)
    .option("--earlier <folder>", "earlier submissions, laid between the base and each new one", nonEmpty);
}

export function addOutputFlags(command: Command): Command {
  return command
    .addOption(new Option("--format <format>", "what standard output carries").choices(FORMATS).default("text"))
    .option("--out <folder>", "also write the reports and transcripts there", nonEmpty)
    .option("--verbose", "show more of each check in the text report");
}

export const buildOption = (): Option =>
  new Option(
    "--build <method>",
    "`make` runs the tree's own Makefile on this machine; only for a tree you trust",
  ).choices(["read", "make"]);

export const onlyOption = (): Option =>
  new Option("--only <id>", "run only this rubric, or rubric/check; may be repeated").argParser(idList);

export const seedOption = (): Option =>
  new Option("--seed <n>", "decides sizes, patterns and interleavings (default: 1)").argParser(
    wholeNumber(0, MAX_SEED),
  );

export const jobsOption = (): Option =>
  new Option("--jobs <n>", "how many cores to use (default: all that memory allows)").argParser(
    wholeNumber(1, MAX_JOBS),
  );

export const viewOption = (): Option =>
  new Option("--view <who>", "`student` leaves out hidden checks (default in one's own checkout)").choices([
    "staff",
    "student",
  ]);

export const overridesOption = (): Option =>
  new Option("--overrides <file>", "staff's own verdicts, with reasons").argParser(nonEmpty);

export const translateOption = (): Option => new Option("--no-translate", "run on the interpreter alone (slow)");
