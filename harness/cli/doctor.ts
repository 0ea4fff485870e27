/** `autograde doctor`: says what this host has and lacks, and which command installs the rest. */
import type { Command } from "commander";
import type { Finding } from "../build/examine-host.ts";
import { installCommands } from "../build/tools/host.ts";
import { EXIT } from "./exit-code.ts";
import { print } from "./terminal.ts";

export function register(program: Command): void {
  program.command("doctor").description("check that this host can grade, and say what to install").action(doctor);
}

async function doctor(): Promise<void> {
  const findings = await (await import("../build/examine-host.ts")).examineHost();
  const problems = findings.filter(({ state }) => state === "problem");
  const absent = findings.filter(({ state, install }) => state === "optional" && !install?.developersOnly);
  if (problems.length > 0) process.exitCode = EXIT.usage;

  const width = Math.max(...findings.map(({ title }) => title.length));
  const table = findings.map(({ state, title, detail }) => `${state.padEnd(8)}  ${title.padEnd(width)}  ${detail}`);
  const verdict = problems.length > 0 ? "This host cannot grade yet." : "This host can grade.";
  const advice = [...howToInstall("what grading needs", problems), ...howToInstall("what is optional", absent)];
  print(`${[...table, ...advice, "", verdict].join("\n")}\n`);
}

function howToInstall(what: string, findings: Finding[]): string[] {
  const commands = installCommands(findings.flatMap(({ install }) => install ?? []));
  const lines = commands.map(({ system, command, isHost }) => `  ${system}${isHost ? " (this host)" : ""}: ${command}`);
  return lines.length > 0 ? ["", `To install ${what}:`, ...lines] : [];
}
