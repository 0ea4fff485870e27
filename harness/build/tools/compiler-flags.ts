/** What the builder adds to a tree's own flags, so that every GCC builds it alike and the output repeats. */
import type { Toolchain } from "./toolchain.ts";

/** GCC 14 made errors of several warnings. */
const FIRST_STRICT_GCC = 14;
const FIRST_GCC_WITHOUT_CSRS = 12;

/** Ahead of the tree's flags, which may override it. GCC 15 would take C23, which older trees are not. */
export const DEFAULT_STANDARD = "-std=gnu17";

/** After the tree's flags, whichever way it is built. */
export function overridingFlags({ major, headerFolders }: Toolchain): string[] {
  return [
    "-g",
    "-Wno-error",
    ...(major >= FIRST_STRICT_GCC ? ["-fpermissive"] : []),
    ...headerFolders.map((folder) => `-fdebug-prefix-map=${folder}=compiler`),
    // An excerpt would be read from whichever file a `#line` names.
    "-fno-diagnostics-show-caret",
    "-fdiagnostics-color=never",
    "-fmax-errors=20",
    "-Wno-builtin-macro-redefined",
    '-D__TIMESTAMP__="Thu Jan  1 00:00:00 1970"',
  ];
}

/** `own` has passed the allow-list. */
export function compilerFlags(own: string[], toolchain: Toolchain): string[] {
  const target = own.findLast((flag) => flag.startsWith("-march="));
  const headers = own.includes("-nostdinc") ? [] : toolchain.headerFolders.map((folder) => `-isystem${folder}`);
  return [
    DEFAULT_STANDARD,
    ...(target ? olderSpecification(target, toolchain) : ["-march=rv64gc", "-mabi=lp64d"]),
    ...own,
    ...overridingFlags(toolchain),
    // Nothing reads where a local variable lives, and tracking that is a sixth of the compiler's time.
    "-fno-var-tracking",
    ...["-fno-pie", "-fno-stack-protector", "-nostdinc", ...headers],
  ];
}

/** Makes `rv64imac` and its like mean what they did before the CSR instructions became an extension. */
function olderSpecification(target: string, { major }: Toolchain): string[] {
  return major >= FIRST_GCC_WITHOUT_CSRS && /^-march=rv64i[a-y]*$/.test(target) ? ["-misa-spec=2.2"] : [];
}
