/**
 * Reads a RISC-V 64 executable: what to load, and what its symbols and debug information say. The file is untrusted.
 * Only its headers are read at once; each other part is read when a question first needs it.
 */
import { returnAddresses } from "./backtrace.ts";
import { describePart } from "./describe.ts";
import { CallFrames } from "./dwarf/call-frames.ts";
import { SourcePlaces } from "./dwarf/source-places.ts";
import { readUnits } from "./dwarf/units.ts";
import { Variables } from "./dwarf/variables.ts";
import { Elf } from "./elf.ts";
import { SymbolTable } from "./symbol-table.ts";
import type { Executable, Frame, Variable } from "./types.ts";

export { MalformedElfError } from "./cursor.ts";
export type * from "./types.ts";

/** Throws MalformedElfError when the file cannot be loaded. No method of the result throws. */
export function readExecutable(bytes: Uint8Array): Executable {
  const elf = new Elf(bytes);
  const symbols = once(() => new SymbolTable(elf));
  const units = once(() => readUnits(elf));
  const variables = once(() => new Variables(units()));
  const places = once(() => new SourcePlaces(units()));
  const callFrames = once(() => new CallFrames(elf));

  const variableAt = (address: number): Variable | undefined =>
    elf.covers(address) ? variables().at(address, symbols().at(address)?.address) : undefined;

  /** The source at `place`, one frame for each inlined call, shown as being at `pc`. */
  const framesAt = (pc: number, place: number): Frame[] => {
    const found = places().at(place);
    const name = symbols().routineAt(place)?.name;
    if (found.length === 0) return [{ pc, function: name }];
    return found.map((source) => ({ pc, ...source, function: source.function ?? name }));
  };

  return {
    entry: elf.entry,
    segments: elf.segments,
    data: elf.data,
    symbol: (name) => symbols().named(name),
    symbolAt: (address) => symbols().at(address),
    variableAt,
    describe(address, size) {
      const variable = variableAt(address);
      if (variable) return describePart(variable, address, size);
      const symbol = symbols().at(address);
      return symbol && (address === symbol.address ? symbol.name : `${symbol.name}+${address - symbol.address}`);
    },
    locate: (pc) => framesAt(pc, pc)[0],
    backtrace(pc, registers, read) {
      const callers = returnAddresses({ elf, symbols: symbols(), callFrames: callFrames() }, pc, registers, read);
      return [...framesAt(pc, pc), ...callers.flatMap((address) => framesAt(address, address - 1))];
    },
  };
}

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= make();
    return value;
  };
}
