/** Answers the `$(shell ...)` commands that Makefiles commonly hold, without running anything. */
import type { Files } from "./files.ts";
import { splitCommands } from "./shell-words.ts";

const USUAL_CPUS = "3";

/** What the command would print, or undefined when it is not one that we know. */
export function answerShell(line: string, files: Files): string | undefined {
  const commands = splitCommands(line).map((command) => command.words);
  const [[tool = "", ...args] = [], next = []] = commands;

  if (/(^|[-/])(g?cc|g\+\+|clang)(-[\d.]+)?$/.test(tool)) {
    if (args.includes("-print-libgcc-file-name")) return "-lgcc";
    // The question is whether the compiler makes position-independent code, which is always switched off.
    if (args.includes("-dumpspecs")) return "";
    // `cc FLAG ... && echo FLAG`: the allow-list decides later.
    if (next[0] === "echo") return next.slice(1).join(" ");
  }
  if (tool === "echo" && commands.length === 2 && next[0] === "tr") {
    if (/a-z|lower/.test(next[1]) && /A-Z|upper/.test(next[2])) return args.join(" ").toUpperCase();
    if (/A-Z|upper/.test(next[1]) && /a-z|lower/.test(next[2])) return args.join(" ").toLowerCase();
  }
  if (commands.length !== 1) return undefined;
  if (tool === "echo") return args.join(" ");
  if (tool === "pwd") return ".";
  if (tool === "uname") return "Linux";
  if (tool === "nproc") return USUAL_CPUS;
  // A build repeats byte for byte, so it is always the start of 1970.
  if (tool === "date") return args.includes("+%s") ? "0" : "1970-01-01";
  if (tool === "cat") return files.textOf(args);
  // A port number made from the user's id.
  if (tool === "expr" && args[0] === "`id -u`") return args.at(-1);
  if (tool === "ls") return args.flatMap((pattern) => files.matching(pattern)).join(" ");
  if (tool === "find" && args.at(-2) === "-name") return files.under(args[0], args[args.length - 1]).join(" ");
  return undefined;
}
