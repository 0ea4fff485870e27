/**
 * The allow-lists for the compiler and the linker. A flag is kept when it shapes the code and can neither name a host
 * file nor start a program. Any other is dropped: silently when it makes no difference to the code, else with a note.
 */
import { argumentPath } from "../paths.ts";

const CODE_FLAGS = [
  "builtin(-\\w+)?|freestanding|common|omit-frame-pointer|strict-(aliasing|overflow|volatile-bitfields)|wrapv",
  "inline(-functions(-called-once)?|-small-functions)?|gnu89-inline|optimize-sibling-calls|unroll-loops|jump-tables",
  "(function|data)-sections|(un)?signed-char|short-enums|pack-struct|ms-extensions|zero-initialized-in-bss",
  "(asynchronous-)?unwind-tables|delete-null-pointer-checks|toplevel-reorder|reorder-(blocks|functions)|fast-math",
  "tree-loop-distribute-patterns|tree-vectorize|merge-constants|math-errno|ident|plt|fixed-[a-z]\\w{1,3}",
].join("|");

const COMPILER_KEPT = [
  /^-O([0-3sgz]|fast)?$/,
  /^-g(dwarf-[2-5])$/,
  /^-std=(c|gnu)\d[\dx]$/,
  /^-[DU][A-Za-z_]\w*(\([\w, .]*\))?(=[^\n\0]{0,1000})?$/,
  /^-(w|Wall|Wextra|Wno-(?!error)[a-z-]+|nostdinc)$/,
  /^-m(arch=rv64\w+|abi=lp64[fd]?|cmodel=med(any|low)|small-data-limit=\d+)$/,
  /^-m(no-)?(relax|strict-align|div|fdiv|explicit-relocs)$/,
  new RegExp(`^-f(no-)?(${CODE_FLAGS})$`),
];

const COMPILER_IGNORED =
  /^-(c|g(gdb)?\d?|M[DP]?|MMD|M[FTQ].*|W[\w=+-]*|pedantic.*|pipe|static|nostdlib|nostartfiles|nodefaultlibs|no-?pie|fno-(pi[ec]|PI[EC]|stack-protector)|fdiagnostics-.*|f(file|debug|macro)-prefix-map=.*)$/;

const LINKER_KEPT = [
  /^(-[Nn]|--[no]magic|--(no-)?(gc-sections|relax)|--allow-multiple-definition|-melf64lriscv)$/,
  /^(-e|--entry=|-u|--wrap=)[A-Za-z_]\w*$/,
  /^-T(text|data|bss|text-segment)=(0x)?[\da-fA-F]+$/,
  /^-z((max|common)-page-size=\w+|muldefs|(no)?execstack|(no)?separate-code|norelro)$/,
  /^--defsym=\w+=\w+$/,
];

const LINKER_IGNORED =
  /^(-[gsSxX]|--strip-\w+|-nostdlib|-B?static|-no-pie|-L.*|--?Map.*|--(no-)?(fatal-)?warn[\w-]*|--build-id.*|--(start|end)-group|-O\d?)$/;

/** Flags whose value may be the next word, and what joins the two. */
const JOINERS = new Map([
  ..."-o -I -D -U -T -e -u -z -m -L -l -x -MF -MT -MQ -B -include -iquote -isystem"
    .split(" ")
    .map((flag) => [flag, ""] as const),
  ..."-Ttext -Tdata -Tbss -Ttext-segment --entry --script --defsym --wrap -Map -specs -wrapper -plugin -Xassembler -Xpreprocessor"
    .split(" ")
    .map((flag) => [flag, "="] as const),
]);

export interface Arguments {
  /** Each with its value, as one word. */
  flags: string[];
  inputs: string[];
  output?: string;
}

export function parseArguments(words: string[]): Arguments {
  const parsed: Arguments = { flags: [], inputs: [] };
  for (let index = 0; index < words.length; index++) {
    const joiner = JOINERS.get(words[index]);
    const word = joiner === undefined ? words[index] : words[index] + joiner + (words[++index] ?? "");
    if (word.startsWith("-o")) parsed.output = word.slice(2);
    else if (/^[-@`]/.test(word)) parsed.flags.push(word);
    else if (word) parsed.inputs.push(word);
  }
  return parsed;
}

export function allowedCompilerFlags(flags: string[], dropped: (flag: string) => void): string[] {
  return flags.flatMap((flag) => {
    const [, option, written] = /^(-I|-iquote|-isystem|-include)(.+)$/.exec(flag) ?? [];
    const path = written && argumentPath(written);
    if (path) return [option + path];
    if (COMPILER_KEPT.some((pattern) => pattern.test(flag))) return [flag];
    if (!COMPILER_IGNORED.test(flag)) dropped(flag);
    return [];
  });
}

export interface LinkerFlags {
  flags: string[];
  /** The script's name as it was written. */
  script?: string;
  libgcc: boolean;
}

export function allowedLinkerFlags(flags: string[], dropped: (flag: string) => void): LinkerFlags {
  const allowed: LinkerFlags = { flags: [], libgcc: false };
  for (const flag of flags) {
    // Joined to its value, `-e` could spell a long option, since the linker takes those after one dash too.
    if (LINKER_KEPT.some((pattern) => pattern.test(flag)))
      allowed.flags.push(...(/^(-[euz])(.*)/.exec(flag)?.slice(1) ?? [flag]));
    else if (/^(-T|--script=)./.test(flag)) allowed.script = flag.replace(/^(-T|--script=)/, "");
    else if (flag === "-lgcc") allowed.libgcc = true;
    else if (!LINKER_IGNORED.test(flag)) dropped(flag);
  }
  return allowed;
}

/** Sorts the flags of a compiler that is asked to link into its own and the linker's. */
export function splitDriverFlags(flags: string[]): { compiler: string[]; linker: string[] } {
  const isLinkers = (flag: string): boolean => /^-(Wl,|[TeuzlLN])/.test(flag);
  const linker = flags.filter(isLinkers).flatMap((flag) => (flag.startsWith("-Wl,") ? flag.split(",").slice(1) : flag));
  return { compiler: flags.filter((flag) => !isLinkers(flag)), linker: parseArguments(linker).flags };
}
