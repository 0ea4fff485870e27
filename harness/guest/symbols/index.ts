/** Reads a RISC-V 64 executable: what to load, and what its symbols say. */
import { Elf } from "./elf.ts";
import { SymbolTable } from "./symbol-table.ts";
import type { Executable } from "./types.ts";

export { MalformedElfError } from "./cursor.ts";
export type * from "./types.ts";

/** Throws MalformedElfError when the file cannot be loaded. */
export function readExecutable(
  bytes: Uint8Array,
): Pick<Executable, "entry" | "segments" | "data" | "symbol" | "symbolAt"> {
  const elf = new Elf(bytes);
  const symbols = new SymbolTable(elf);
  return {
    entry: elf.entry,
    segments: elf.segments,
    data: elf.data,
    symbol: (name) => symbols.named(name),
    symbolAt: (address) => symbols.at(address),
  };
}
