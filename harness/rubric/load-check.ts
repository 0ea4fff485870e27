/** Turns a check's body, steps or a TypeScript export, into something that can be run. */
import { register } from "node:module";
import { join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf, SetupError } from "../errors.ts";
import { codeRoot, isCompiled, packagePath } from "../package-root.ts";
import type { CheckSpec, ModuleBody } from "./assignment.ts";
import type { Check } from "./check.ts";
import { didYouMean } from "./suggest.ts";
import { shownPath } from "./yaml-file.ts";

/** Throws a `SetupError` when the file does not load, or does not export such a check. */
export async function loadCheck({ body }: CheckSpec): Promise<Check> {
  if ("steps" in body) {
    const { runSteps } = await import("./steps/run.ts");
    return { kind: "guest", run: ({ guest, seed }) => runSteps(body.steps, body.partialCredit, guest, seed) };
  }
  const exports = await importChecks(body);
  const check = exports[body.export];
  if (isCheck(check)) return check;
  const known = Object.keys(exports).filter((name) => isCheck(exports[name]));
  const problem =
    check === undefined
      ? `does not export \`${body.export}\`.${didYouMean(body.export, known)}`
      : `exports \`${body.export}\`, but a check is an object with \`run\`, and \`kind\` "guest" or "submission".`;
  throw new SetupError(`${body.place}: ${shownPath(body.file)} ${problem}`);
}

function isCheck(value: unknown): value is Check {
  const { kind, run } = (value ?? {}) as Partial<Check>;
  return (kind === "guest" || kind === "submission") && typeof run === "function";
}

async function importChecks({ file, place }: ModuleBody): Promise<Record<string, unknown>> {
  const inPackage = relative(packagePath(), file);
  if (inPackage.startsWith(`rubrics${sep}`)) return import(runningUrl(inPackage));
  try {
    typeScriptReady ??= prepareTypeScript();
    await typeScriptReady;
    return await import(pathToFileURL(file).href);
  } catch (cause) {
    throw new SetupError(`${place}: ${shownPath(file)} does not load: ${messageOf(cause)}`, { cause });
  }
}

/** One of the package's own sources, in the form in which the rest is running. */
function runningUrl(source: string): string {
  return pathToFileURL(join(codeRoot, isCompiled ? source.replace(/\.ts$/, ".js") : source)).href;
}

let typeScriptReady: Promise<void> | undefined;

async function prepareTypeScript(): Promise<void> {
  (await import("tsx/esm/api")).register({ tsconfig: false });
  register(runningUrl("harness/rubric/resolve-hook.ts"), { data: runningUrl("harness/index.ts") });
}
