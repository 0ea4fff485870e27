/**
 * Compiles the sources of one tree. The compiler and the assembler report each file that they open; if one is outside
 * the tree, all that they made and said is thrown away. The verdict is the same with and without the sandbox.
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readText, type SourceTree } from "../source-tree.ts";
import { Inputs } from "./cache/inputs.ts";
import { type Artifact, hashOf } from "./cache/store.ts";
import { compileError, compilerDiagnostics, describe, missesOutsideFile, withoutText } from "./diagnostics.ts";
import { assemblyMayQuoteFiles, openedFiles, sourceMayQuoteFiles } from "./opened-files.ts";
import { insideTree } from "./paths.ts";
import type { CompileStep } from "./plan/steps.ts";
import { treeError } from "./problem.ts";
import { STAND_IN_FLAG, withStandInHeaders } from "./stand-in-headers.ts";
import { compilerFlags } from "./tools/compiler-flags.ts";
import type { Tools } from "./tools/index.ts";
import { writeInside } from "./tools/workspace.ts";

export class Compiler {
  readonly tree: SourceTree;
  private readonly tools: Tools;
  /** What the compiler is shown. */
  private readonly files: SourceTree;
  private readonly inputs: Inputs;
  private readonly started = new Map<CompileStep, Promise<Artifact>>();
  /** Files in the folder that are not as the tree has them. */
  private readonly generated = new Set<string>();
  private folder?: string;

  constructor(tree: SourceTree, tools: Tools) {
    this.tree = tree;
    this.tools = tools;
    this.files = withStandInHeaders(tree);
    this.inputs = new Inputs(this.files);
  }

  compile(step: CompileStep): Promise<Artifact> {
    const artifact = this.started.get(step) ?? this.cachedOrCompiled(step);
    this.started.set(step, artifact);
    return artifact;
  }

  private async cachedOrCompiled(step: CompileStep): Promise<Artifact> {
    const { toolchain, allowance, store } = this.tools;
    const source = step.text === undefined ? (this.tree.get(step.source) as Uint8Array) : Buffer.from(step.text);
    const flags = [...compilerFlags(step.flags, toolchain), STAND_IN_FLAG];
    const inputs = this.inputs.of(source, forcedHeaders(flags));
    const key = hashOf("compile", toolchain.identity, JSON.stringify([flags, step.source, [...inputs]]), source);

    let artifact = store?.get(key);
    if (!artifact) {
      const { opened, ...made } = await this.run(step, flags, source);
      const isInKey = (path: string): boolean =>
        path === step.source || (inputs.has(path) && !this.generated.has(path));
      if (opened.every(isInKey)) store?.put(key, made);
      artifact = made;
    }
    allowance.countOutput(artifact.bytes);
    return artifact;
  }

  private async run(
    { source, text }: CompileStep,
    flags: string[],
    bytes: Uint8Array,
  ): Promise<Artifact & { opened: string[] }> {
    const { toolchain, runner, workspace } = this.tools;
    this.folder ??= workspace.folderWith(this.files);
    const { folder } = this;
    if (text !== undefined) {
      this.generated.add(source);
      writeInside(folder, source, text);
    }
    const out = workspace.folderWith([]);
    const read = (name: string): string => (existsSync(join(out, name)) ? readFileSync(join(out, name), "utf8") : "");
    const isKnown = (path: string): boolean => path === source || this.tree.has(path);
    const gcc = async (args: string[], output: string) => {
      const command = [
        toolchain.gcc,
        ...flags,
        `-fdebug-prefix-map=${folder}=.`,
        ...args,
        "-o",
        join(out, output),
        source,
      ];
      const { ok, stderr } = await runner.run({
        subject: source,
        command,
        folder,
        writable: out,
        weight: bytes.length,
      });
      return { ok, stderr, diagnostics: compilerDiagnostics(stderr.replaceAll(`${out}/`, ""), source, isKnown) };
    };

    const listing = ["-H", "-MD", "-MF", join(out, "c.d"), "-MT", "object", "-Xassembler", `--MD=${join(out, "as.d")}`];
    // Beside the preprocessor, the assembler could print into the middle of a line of `-H`.
    const pipe = source.endsWith(".c") ? ["-pipe"] : [];
    const { ok, stderr, diagnostics } = await gcc([...listing, ...pipe, "-c"], "object");
    const opened = openedFiles(ok ? "" : stderr, [read("c.d"), read("as.d")], [out, ...toolchain.headerFolders]);
    if (opened.some((path) => !insideTree(path)) || diagnostics.some(missesOutsideFile)) {
      throw treeError(`${source} includes a file from outside the tree, which is not allowed.`);
    }
    if (ok) {
      const object = new Uint8Array(readFileSync(join(out, "object")));
      // The assembler lists the bare name in a `.file` directive too, which it never opens.
      const real = opened.filter((path) => existsSync(join(folder, path)));
      return { bytes: object, warnings: diagnostics.map(describe), opened: real };
    }

    const own = Buffer.from(bytes).toString();
    const embeds = [own, ...[...new Set(opened)].map((path) => readText(this.tree, path) ?? "")].some(
      sourceMayQuoteFiles,
    );
    if (embeds) throw compileError(source, diagnostics.map(withoutText("#embed")));
    // `-H` is silent about what a forced header includes, and a fatal error leaves no dependency file.
    if (forcedHeaders(flags).length > 0 && !read("c.d"))
      throw compileError(source, diagnostics.map(withoutText("-include")));
    if (!stderr.includes("Assembler messages")) throw compileError(source, diagnostics);

    const stage = source.endsWith(".s") ? undefined : await gcc([source.endsWith(".c") ? "-S" : "-E"], "assembly");
    if (stage && !stage.ok) throw compileError(source, stage.diagnostics);
    const indirect = assemblyMayQuoteFiles(stage ? read("assembly") : own);
    throw compileError(source, indirect ? diagnostics.map(withoutText("assembler macros or .include")) : diagnostics);
  }
}

function forcedHeaders(flags: string[]): string[] {
  return flags.flatMap((flag) => /^-include(.*)/.exec(flag)?.[1] ?? []);
}
