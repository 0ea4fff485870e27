/** Walks a stack from a hart's registers to the return addresses of the calls that led there. */
import type { CallFrames } from "./dwarf/call-frames.ts";
import type { Elf } from "./elf.ts";
import { FP, type FrameRule, RA, SP } from "./frame-rule.ts";
import { stepAt } from "./frame-steps.ts";
import { ruleFromCode, STANDARD_FRAME } from "./prologue.ts";
import type { SymbolTable } from "./symbol-table.ts";

const MAX_CALLS = 128;
/** A jump to nowhere has built no frame. */
const NO_FRAME: FrameRule = { register: SP, offset: 0 };

interface Sources {
  elf: Elf;
  symbols: SymbolTable;
  callFrames: CallFrames;
}

/** Innermost first. The walk ends at the first frame that makes no sense, and at a trap's entry. */
export function returnAddresses(
  sources: Sources,
  pc: number,
  hartRegisters: readonly bigint[],
  read: (address: bigint) => bigint | undefined,
): number[] {
  const addresses: number[] = [];
  let registers: (bigint | undefined)[] = hartRegisters.map((value) => BigInt.asUintN(64, value));
  let place = pc;
  while (addresses.length < MAX_CALLS) {
    const rule = ruleAt(sources, place);
    const base = rule && registers[rule.register];
    if (!rule || base === undefined) break;
    const frame = base + BigInt(rule.offset);
    const sp = registers[SP] ?? 0n;
    if (frame < sp || (frame === sp && addresses.length > 0)) break;
    const recover = (register: number, offset: number | undefined): bigint | undefined =>
      offset === undefined ? registers[register] : read(BigInt.asUintN(64, frame + BigInt(offset)));
    const [ra, fp] = [recover(RA, rule.savedRa), recover(FP, rule.savedFp)];
    const address = ra === undefined ? undefined : Number(BigInt.asUintN(64, ra));
    // A new thread is entered by returning to its first instruction, and so seems to be its own caller.
    if (address === undefined || address === sources.symbols.routineAt(place)?.address) break;
    if (!followsCall(sources.elf, address)) break;
    addresses.push(address);
    registers = [];
    registers[SP] = frame;
    registers[FP] = fp === undefined ? undefined : BigInt.asUintN(64, fp);
    // Inside the call itself: the next instruction may belong to another function.
    place = address - 1;
  }
  return addresses;
}

function ruleAt({ elf, symbols, callFrames }: Sources, pc: number): FrameRule | undefined {
  const described = callFrames.ruleAt(pc);
  if (described) return described;
  const routine = symbols.routineAt(pc);
  if (!routine) return elf.bytesAt(pc).length > 0 ? STANDARD_FRAME : NO_FRAME;
  const code = elf.bytesAt(routine.address).subarray(0, routine.size || undefined);
  return ruleFromCode(code, pc - routine.address, routine.size === 0);
}

function followsCall(elf: Elf, address: number): boolean {
  return [2, 4].some((length) => {
    const step = stepAt(elf.bytesAt(address - length), 0);
    return step?.kind === "call" && step.length === length;
  });
}
