/** Runs the real `autograde` command, in folders that last for one test. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** What a terminal or a CI service may have set around the tests. */
const UNSET = Object.fromEntries(
  ["FORCE_COLOR", "NO_COLOR", "GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY", "AUTOGRADE_DEBUG"].map((name) => [
    name,
    undefined,
  ]),
);

/** Execa's subprocess, which does not reject on an exit code, and does not outlive the test. */
export function autograde(args, { env, bin = join(ROOT, "bin", "autograde.js"), ...options } = {}) {
  const child = execa(process.execPath, [bin, ...args], { reject: false, env: { ...UNSET, ...env }, ...options });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** As `autograde`, with `--format json` and the `results` that it printed. */
export async function autogradeJson(args, options = {}) {
  const { exitCode, stdout, stderr } = await autograde([...args, "--format", "json"], options);
  if (stdout === "") throw new Error(`autograde printed nothing, and ended with ${exitCode}:\n${stderr}`);
  const { schema, results } = JSON.parse(stdout);
  return { exitCode, stderr, schema, results };
}

export function withoutTiming(results) {
  return results.map(({ timing: _timing, ...result }) => result);
}

/** `files` maps paths to contents. Call it inside a test. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "autograde-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** Resolves when the stream has carried `text`, counting from now. Rejects if it ends first. */
export function untilOutput(stream, text) {
  return new Promise((resolve, reject) => {
    let seen = "";
    const onEnd = () => reject(new Error(`The output ended without "${text}":\n${seen}`));
    const onData = (chunk) => {
      seen += chunk;
      if (!seen.includes(text)) return;
      stream.off("data", onData).off("end", onEnd);
      resolve(seen);
    };
    stream.on("data", onData).on("end", onEnd);
  });
}
