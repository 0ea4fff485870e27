/** Finds the RISC-V GCC, once for a process. `AUTOGRADE_TOOLPREFIX` names one that the search would not choose. */
import { realpathSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { execa } from "execa";
import { SetupError } from "../../errors.ts";
import { findProgram, findTool, HOST_TOOLS, notInstalled } from "./host.ts";

/** The host's own headers, which some cross compilers search too. */
const HOST_HEADERS = ["/usr/include", "/usr/local/include"];

export interface Toolchain {
  /** With its folder, as a Makefile's TOOLPREFIX. */
  prefix: string;
  gcc: string;
  ld: string;
  /** Such as "riscv64-unknown-elf-gcc 12.2.0". */
  name: string;
  major: number;
  /** Changes whenever the tools do. */
  identity: string;
  /** The compiler's own headers, such as stdarg.h. */
  headerFolders: string[];
  libgcc: () => Promise<string>;
}

const found = new Map<string, Promise<Toolchain>>();

export function findToolchain(): Promise<Toolchain> {
  const key = `${process.env.AUTOGRADE_TOOLPREFIX}\0${process.env.PATH}`;
  const toolchain = found.get(key) ?? describeToolchain();
  found.set(key, toolchain);
  return toolchain;
}

async function describeToolchain(): Promise<Toolchain> {
  const chosen = process.env.AUTOGRADE_TOOLPREFIX;
  const { compiler } = HOST_TOOLS.tools;
  const onPath = chosen
    ? findProgram(chosen.includes("/") ? resolve(`${chosen}gcc`) : `${chosen}gcc`)
    : findTool(compiler);
  if (!onPath && chosen) throw new SetupError(`AUTOGRADE_TOOLPREFIX is ${chosen}, but there is no ${chosen}gcc.`);
  if (!onPath) throw notInstalled("No RISC-V compiler was found on PATH.", compiler);
  const prefix = onPath.slice(0, -"gcc".length);
  const ld = findProgram(`${prefix}ld`) ?? findProgram(`${basename(prefix)}ld`);
  if (!ld)
    throw notInstalled(`${basename(onPath)} is installed, but its linker ${basename(prefix)}ld is not.`, compiler);

  const gcc = realpathSync(onPath);
  const { stderr, failed } = await execa(gcc, ["-v", "-E", "-x", "c", "/dev/null"], {
    env: { LC_ALL: "C" },
    reject: false,
  });
  const version = /^gcc version ((\d+)[\d.]*).*/m.exec(stderr ?? "");
  if (failed || !version) throw notInstalled(`${onPath} does not run as GCC: ${stderr?.split("\n").at(-1)}`, compiler);
  const searched = /search starts here:\n((?: .*\n)*)End of search/.exec(stderr)?.[1].match(/\S.*/g) ?? [];
  const stamps = [gcc, ld].map((path) => statSync(path)).map(({ size, mtimeMs }) => `${size} ${mtimeMs}`);
  return {
    prefix,
    gcc,
    ld: realpathSync(ld),
    name: `${basename(onPath)} ${version[1]}`,
    major: Number(version[2]),
    identity: [gcc, version[0], ...stamps].join("\n"),
    headerFolders: searched.map((folder) => realpathSync(folder)).filter((folder) => !HOST_HEADERS.includes(folder)),
    libgcc: async () => (await execa(gcc, ["-march=rv64gc", "-mabi=lp64d", "-print-libgcc-file-name"])).stdout,
  };
}

/** The folders that the tools are installed under. */
export function installationFolders({ gcc, ld, headerFolders }: Toolchain): string[] {
  return [...[gcc, ld].map((tool) => dirname(dirname(tool))), ...headerFolders];
}
