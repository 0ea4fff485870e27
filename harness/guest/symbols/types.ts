/** What an ELF file and its debug information say about a program. Addresses are those it was linked at. */
import type { Program } from "../../../emulator/index.ts";

export interface ElfSymbol {
  name: string;
  address: number;
  size: number;
  kind: "function" | "object" | "other";
}

/** A C type, with typedefs and qualifiers looked through. */
export type CType =
  | { kind: "scalar"; name: string; size: number }
  /** `to` names what it points to, such as "struct run". */
  | { kind: "pointer"; to: string; size: number }
  | { kind: "array"; element: CType; length: number; size: number }
  /** Unions too. `name` is the bare tag, such as "spinlock", or empty. An anonymous member's members are listed as its own. */
  | { kind: "struct"; name: string; members: { name: string; offset: number; type: CType }[]; size: number };

export interface Variable {
  name: string;
  address: number;
  type: CType;
}

export interface Frame {
  pc: number;
  function?: string;
  /** Relative to the tree's root. */
  file?: string;
  line?: number;
}

/** Debug information is read on first use. Where it is missing or damaged, the answer is undefined. */
export interface Executable extends Program {
  /** Local symbols too; a global wins over a local of the same name. */
  symbol(name: string): ElfSymbol | undefined;
  /** The function or object that covers the address. */
  symbolAt(address: number): ElfSymbol | undefined;
  /** The global or static variable that covers the address. */
  variableAt(address: number): Variable | undefined;
  /**
   * The address as a C expression, such as `kmem.lock` or `proc[3].lock`: the outermost part of `size` bytes, or the
   * leaf. With a symbol but no type, it is `kmem` or `kmem+24`.
   */
  describe(address: number, size?: number): string | undefined;
  /** In inlined code, this is the inlined function. */
  locate(pc: number): Frame;
  /**
   * `pc` and the calls that led to it, innermost first, as far back as the entry of a trap. A caller's `pc` is the return
   * address and its line is that of the call; inlined calls share a `pc`. `registers` are x0 to x31, and `read` gives a
   * 64-bit word of the stack, or undefined.
   */
  backtrace(pc: number, registers: readonly bigint[], read: (address: bigint) => bigint | undefined): Frame[];
  /** The writable part of the image, `.data` and `.bss`. */
  readonly data: { start: number; end: number };
}
