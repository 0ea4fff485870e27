/** Runs the real command on a pseudo-terminal, which the `script` program provides. */
import { join } from "node:path";
import { execa } from "execa";
import { onTestFinished } from "vitest";
import { ROOT, untilOutput } from "../../../support/command.ts";

/** `steps` are pairs: the text to wait for, and the keys to press then. */
export async function onTerminal(args, steps) {
  const line = [process.execPath, join(ROOT, "bin", "autograde.js"), ...args].map((word) => `'${word}'`).join(" ");
  const script = process.platform === "darwin" ? ["-q", "/dev/null", "sh", "-c", line] : ["-qec", line, "/dev/null"];
  const child = execa("script", script, { reject: false, stripFinalNewline: false });
  onTestFinished(() => void child.kill());
  for (const [text, keys] of steps) {
    await untilOutput(child.stdout, text);
    child.stdin.write(keys);
  }
  return await child;
}
