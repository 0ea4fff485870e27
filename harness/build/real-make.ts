/** Runs GNU make in a copy of a tree. Nothing here is confined: the Makefile can do whatever its user can. */
import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { SourceTree } from "../source-tree.ts";
import { makefileName } from "./make/makefile.ts";
import { words } from "./make/patterns.ts";
import { DEFAULT_STANDARD, overridingFlags } from "./tools/compiler-flags.ts";
import { findTool, HOST_TOOLS, notInstalled } from "./tools/host.ts";
import type { Tools } from "./tools/index.ts";
import type { ToolResult } from "./tools/runner.ts";
import { supervise } from "./tools/supervise.ts";
import { writeInside } from "./tools/workspace.ts";

const ADDITIONS = ".autograde.mk";
const PREFIX = "riscv64-unknown-elf-";

export class RealMake {
  private readonly tools: Tools;
  private readonly folder: string;
  private readonly command: string[];
  private readonly env: NodeJS.ProcessEnv;

  constructor(tree: SourceTree, tools: Tools) {
    const make = findTool(HOST_TOOLS.tools.make);
    if (!make) throw notInstalled("`--build make` needs make.", HOST_TOOLS.tools.make);
    this.tools = tools;
    this.folder = tools.workspace.folderWith(tree);
    // A tree in memory has no modes.
    for (const [path, bytes] of tree)
      if (Buffer.from(bytes.subarray(0, 2)).toString() === "#!") chmodSync(join(this.folder, path), 0o755);
    this.command = [
      make,
      "-s",
      `-j${tools.parallelism}`,
      "-f",
      makefileName(tree),
      "-f",
      ADDITIONS,
      `TOOLPREFIX=${PREFIX}`,
    ];
    this.env = {
      PATH: `${this.wrapTools()}:${process.env.PATH}`,
      HOME: process.env.HOME,
      LC_ALL: "C",
      SOURCE_DATE_EPOCH: "0",
    };
  }

  /** `additions` is read after the tree's Makefile. */
  async run(args: string[], additions = ""): Promise<ToolResult> {
    const { folder, env } = this;
    this.write(ADDITIONS, additions);
    const command = [...this.command, ...args];
    const { exitCode, cause, stderr } = await supervise(
      { subject: "The Makefile", command, folder, env },
      this.tools.allowance,
    );
    if (cause) throw new Error(`make did not finish: ${cause}`);
    return { ok: exitCode === 0, stderr: stderr.replaceAll(`${folder}/`, "") };
  }

  /** The words of each variable, as make itself evaluates it. */
  async variables(names: string[]): Promise<ToolResult & { values: string[][] }> {
    const prints = names.map((name) => `\t@printf '%s' '$(subst ','\\'',$(strip $(${name})))' > .autograde-${name}\n`);
    const result = await this.run(["autograde-variables"], `autograde-variables:\n${prints.join("")}`);
    return {
      ...result,
      values: names.map((name) => words(Buffer.from(this.read(`.autograde-${name}`) ?? []).toString())),
    };
  }

  read(path: string): Uint8Array | undefined {
    return existsSync(join(this.folder, path)) ? new Uint8Array(readFileSync(join(this.folder, path))) : undefined;
  }

  write(path: string, contents: Uint8Array | string): void {
    writeInside(this.folder, path, contents);
  }

  /** A folder that has the host's tools under one prefix, and a GCC for which warnings are never errors. */
  private wrapTools(): string {
    const { toolchain, workspace } = this.tools;
    const quoted = (list: string[]): string => list.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
    const after = [...overridingFlags(toolchain), `-fdebug-prefix-map=${this.folder}=.`];
    const script = `#!/bin/sh\nexec ${quoted([toolchain.gcc, DEFAULT_STANDARD])} "$@" ${quoted(after)}\n`;
    const folder = workspace.folderWith([[`${PREFIX}gcc`, script]]);
    chmodSync(join(folder, `${PREFIX}gcc`), 0o755);
    const [home, own] = [dirname(`${toolchain.prefix}gcc`), basename(`${toolchain.prefix}gcc`).slice(0, -"gcc".length)];
    for (const name of readdirSync(home).filter((entry) => entry.startsWith(own) && entry !== `${own}gcc`)) {
      symlinkSync(join(home, name), join(folder, PREFIX + name.slice(own.length)));
    }
    return folder;
  }
}
