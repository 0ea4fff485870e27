/**
 * Compiles the sources of one tree. The compiler and the assembler report each file that they open; if one is outside
 * the tree, all that they made and said is thrown away. The verdict is the same with and without the sandbox.
 */
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import type { SourceTree } from "../source-tree.ts";
import { Inputs } from "./cache/inputs.ts";
import { type Artifact, hashOf } from "./cache/store.ts";
import { compileError, compilerDiagnostics, type Diagnostic, describe, missesOutsideFile } from "./diagnostics.ts";
import { insideTree } from "./paths.ts";
import type { CompileStep } from "./plan/steps.ts";
import { treeError } from "./problem.ts";
import type { Tools } from "./tools/index.ts";
import { writeInside } from "./tools/workspace.ts";

/** Ahead of the tree's flags, which may override them. GCC 15 would take C23, which older trees are not. */
const DEFAULT_FLAGS = ["-std=gnu17", "-march=rv64gc", "-mabi=lp64d"];
const FORCED_FLAGS = [
  ...["-g", "-fno-pie", "-fno-stack-protector", "-pipe"],
  // An excerpt would be read from whichever file a `#line` names.
  ...["-fno-diagnostics-show-caret", "-fdiagnostics-color=never", "-fmax-errors=20"],
  ...["-Wno-builtin-macro-redefined", '-D__TIMESTAMP__="Thu Jan  1 00:00:00 1970"'],
];
/** GCC 14 made errors of several warnings. */
const FIRST_STRICT_GCC = 14;
/** With these, the assembler can open a file whose name, and even whose directive, is spelled nowhere. */
const INDIRECT_DIRECTIVE = /\.(include|macro|irepc?|irpc?|mri)\b/i;

export class Compiler {
  readonly tree: SourceTree;
  private readonly tools: Tools;
  private readonly inputs: Inputs;
  private readonly started = new Map<CompileStep, Promise<Artifact>>();
  private folder?: string;

  constructor(tree: SourceTree, tools: Tools) {
    this.tree = tree;
    this.tools = tools;
    this.inputs = new Inputs(tree);
  }

  compile(step: CompileStep): Promise<Artifact> {
    const artifact = this.started.get(step) ?? this.cachedOrCompiled(step);
    this.started.set(step, artifact);
    return artifact;
  }

  private async cachedOrCompiled(step: CompileStep): Promise<Artifact> {
    const { toolchain, store } = this.tools;
    const source = step.text === undefined ? (this.tree.get(step.source) as Uint8Array) : Buffer.from(step.text);
    const flags = this.flagsFor(step);
    const inputs = this.inputs.of(
      source,
      flags.filter((flag) => flag.startsWith("-include")).map((flag) => flag.slice("-include".length)),
    );
    const key = hashOf("compile", toolchain.identity, JSON.stringify([flags, step.source, [...inputs]]), source);
    const cached = store?.get(key);
    if (cached) return cached;

    const { artifact, opened } = await this.run(step, flags, source.length);
    if (opened.every((path) => path === step.source || inputs.has(path))) store?.put(key, artifact);
    return artifact;
  }

  private flagsFor({ flags }: CompileStep): string[] {
    const { headerFolders, major } = this.tools.toolchain;
    const ownTarget = flags.some((flag) => /^-m(arch|abi)=/.test(flag));
    const headers = flags.includes("-nostdinc") ? [] : headerFolders.map((folder) => `-isystem${folder}`);
    return [
      ...DEFAULT_FLAGS.filter((flag) => !(ownTarget && flag.startsWith("-mabi"))),
      ...flags,
      ...FORCED_FLAGS,
      ...(major >= FIRST_STRICT_GCC ? ["-fpermissive"] : []),
      "-nostdinc",
      ...headers,
    ];
  }

  private async run(
    step: CompileStep,
    flags: string[],
    weight: number,
  ): Promise<{ artifact: Artifact; opened: string[] }> {
    const { toolchain, runner, workspace } = this.tools;
    const { source } = step;
    this.folder ??= workspace.folderWith(this.tree);
    const { folder } = this;
    if (step.text !== undefined) writeInside(folder, source, step.text);
    const out = workspace.folderWith([]);
    const gcc = (...args: string[]) => {
      const command = [toolchain.gcc, ...flags, `-fdebug-prefix-map=${folder}=.`, ...args, source];
      return runner.run({ subject: source, command, folder, writable: out, weight });
    };
    const read = (name: string): string => readFileSync(join(out, name), "utf8");

    const { ok, stderr } = await gcc(
      "-H",
      "-MD",
      "-MF",
      `${out}/c.d`,
      "-MT",
      "o",
      "-Xassembler",
      `--MD=${out}/as.d`,
      "-c",
      "-o",
      `${out}/o`,
    );
    const isKnown = (path: string): boolean => path === source || this.tree.has(path);
    const diagnostics = compilerDiagnostics(stderr.replaceAll(`${folder}/`, ""), source, isKnown);
    const listed = ok
      ? [...(source.endsWith(".s") ? [] : dependencies(read("c.d"))), ...dependencies(read("as.d"))]
      : [];
    const headers = [...stderr.matchAll(/^\.+[!x]? (.*)$/gm)].map((match) => match[1]);
    const opened = [...headers, ...listed].filter((path) => !this.isCompilersOwn(path) && posix.dirname(path) !== out);
    if (opened.some((path) => !insideTree(path)) || diagnostics.some((found) => missesOutsideFile(found, found.file))) {
      throw treeError(`${source} includes a file from outside the tree, which is not allowed.`);
    }
    if (ok) {
      const artifact = { bytes: new Uint8Array(readFileSync(join(out, "o"))), warnings: diagnostics.map(describe) };
      return { artifact, opened: opened.map((path) => posix.normalize(path)).filter(isKnown) };
    }

    // An assembler that fails does not say what it opened.
    if (!/Assembler messages|: (Error|Fatal error): /.test(stderr)) throw compileError(source, diagnostics);
    const shown = source.endsWith(".s") ? undefined : await gcc(source.endsWith(".c") ? "-S" : "-E", "-o", `${out}/s`);
    if (shown && !shown.ok) throw compileError(source, compilerDiagnostics(shown.stderr, source, isKnown));
    const assembly = shown ? read("s") : readFileSync(join(folder, source), "utf8");
    throw compileError(source, INDIRECT_DIRECTIVE.test(assembly) ? diagnostics.map(withoutText) : diagnostics);
  }

  private isCompilersOwn(path: string): boolean {
    return this.tools.toolchain.headerFolders.some((folder) => posix.normalize(path).startsWith(`${folder}/`));
  }
}

function withoutText(diagnostic: Diagnostic): Diagnostic {
  return {
    ...diagnostic,
    text: "the assembler rejects this; its words are withheld, since the file uses macros or .include",
  };
}

/** The prerequisites in a dependency file. A name with a blank in it comes in pieces, each of which must pass. */
function dependencies(text: string): string[] {
  return text
    .slice(text.indexOf(": ") + 1)
    .replaceAll("\\\n", " ")
    .split(/\\? |\s/)
    .filter(Boolean);
}
