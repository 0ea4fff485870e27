/** What one build runs its tools with. */
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { cacheFolder } from "../../cache-folder.ts";
import { SetupError } from "../../errors.ts";
import { Store } from "../cache/store.ts";
import { BUILD_LIMITS } from "../limits.ts";
import { keepBuildError } from "../problem.ts";
import type { BuildError, BuildOptions } from "../types.ts";
import { Allowance } from "./allowance.ts";
import { Runner } from "./runner.ts";
import { findSandbox } from "./sandbox.ts";
import { findToolchain, type Toolchain } from "./toolchain.ts";
import { Workspace } from "./workspace.ts";

export interface Tools {
  toolchain: Toolchain;
  allowance: Allowance;
  runner: Runner;
  workspace: Workspace;
  parallelism: number;
  store?: Store;
}

export async function withTools<T>(options: BuildOptions, work: (tools: Tools) => Promise<T>): Promise<T> {
  const toolchain = await findToolchain();
  const sandbox = options.sandbox === false ? undefined : findSandbox(toolchain);
  if (options.sandbox && !(await sandbox))
    throw new SetupError("The sandbox was asked for, but bubblewrap does not work here.");
  const parallelism = Math.max(1, options.parallelism ?? availableParallelism());
  const allowance = new Allowance({ ...BUILD_LIMITS, ...options.limits });
  const runner = new Runner(allowance, parallelism, sandbox);
  const store = options.cache === false ? undefined : new Store(options.cache ?? join(cacheFolder(), "objects"));
  const workspace = new Workspace();
  try {
    // Which files were tried before a refusal is a matter of chance, so it replaces whatever else came of the build.
    return await work({ toolchain, allowance, runner, workspace, parallelism, store }).finally(() => allowance.check());
  } finally {
    workspace.remove();
    store?.trim();
  }
}

/** Waits for all, even after a failure, so that no tool outlives its folder. A `BuildError` is returned, not thrown. */
export async function settle<T extends readonly unknown[] | []>(
  jobs: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> | BuildError }> {
  const results = await Promise.allSettled(jobs as readonly unknown[]);
  return results.map((result) =>
    result.status === "fulfilled" ? result.value : keepBuildError(result.reason),
  ) as never;
}
