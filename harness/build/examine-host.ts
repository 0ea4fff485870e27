/** Tries out what grading needs of a host. The compiler is judged by a real build, not by its presence. */
import { mkdirSync, mkdtempSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "../cache-folder.ts";
import { messageOf } from "../errors.ts";
import { buildFreestanding } from "./probes.ts";
import { findTool, HOST_TOOLS, type HostTool } from "./tools/host.ts";
import { withTools } from "./tools/index.ts";
import { findSandbox } from "./tools/sandbox.ts";
import { findToolchain } from "./tools/toolchain.ts";

const OLDEST_NODE = 20;
const TRIAL = "#include <stdarg.h>\nvoid _start(void) { for (;;); }\n";

export interface Finding {
  title: string;
  /** Only a `problem` stands in the way of grading. */
  state: "ok" | "problem" | "optional";
  detail: string;
  /** What would mend it. */
  install?: HostTool;
}

export async function examineHost(): Promise<Finding[]> {
  const { compiler, bubblewrap, ...others } = HOST_TOOLS.tools;
  return [
    examineNode(),
    await examineCompiler(compiler),
    examineCache(),
    await examineSandbox(bubblewrap),
    ...Object.values(others).map(examineOptional),
  ];
}

function examineNode(): Finding {
  const [title, version] = ["Node", process.versions.node];
  if (Number.parseInt(version, 10) >= OLDEST_NODE) return { title, state: "ok", detail: version };
  return { title, state: "problem", detail: `${version} is too old; use ${OLDEST_NODE} or later` };
}

async function examineCompiler(tool: HostTool): Promise<Finding> {
  const { title } = tool;
  try {
    return await withTools({ cache: false }, async (tools): Promise<Finding> => {
      await buildFreestanding("trial", "trial.c", new Map([["trial.c", Buffer.from(TRIAL)]]), [], tools);
      return { title, state: "ok", detail: tools.toolchain.name };
    });
  } catch (error) {
    const detail = messageOf(error).replace(/ Install it with:[\s\S]*/, "");
    return { title, state: "problem", detail, ...(!process.env.AUTOGRADE_TOOLPREFIX && { install: tool }) };
  }
}

function examineCache(): Finding {
  const [title, folder] = ["cache", cacheFolder()];
  try {
    mkdirSync(folder, { recursive: true });
    rmdirSync(mkdtempSync(join(folder, "trial-")));
    return { title, state: "ok", detail: folder };
  } catch {
    return { title, state: "optional", detail: `${folder} cannot be written; AUTOGRADE_CACHE names another folder` };
  }
}

async function examineSandbox(tool: HostTool): Promise<Finding> {
  const toolchain = await findToolchain().catch(() => undefined);
  if (!toolchain || !findTool(tool) || (await findSandbox(toolchain))) return examineOptional(tool);
  const detail = "installed, but it may not make namespaces here, as in most containers; the compiler runs without it";
  return { title: tool.title, state: "optional", detail };
}

function examineOptional(tool: HostTool): Finding {
  const { title, purpose } = tool;
  const path = findTool(tool);
  if (path) return { title, state: "ok", detail: path };
  return { title, state: "optional", detail: `not found; it ${purpose}`, install: tool };
}
