/** The contract between the machine and the devices on its bus. */

export interface Device<State> {
  /** `size` is 1, 2 or 4: the bus splits a 64-bit access into two, low word first. The result is unsigned. */
  read(offset: number, size: number): number;
  write(offset: number, size: number, value: number): void;
  /** A copy that later activity does not change, and that can be restored many times. */
  save(): State;
  restore(state: State): void;
}

/** Drives one interrupt wire. */
export type InterruptLine = (level: boolean) => void;

/** A device's way into RAM. Each call is undefined or false when the range is not wholly inside RAM. */
export interface DirectMemory {
  /** A view, valid until the guest runs again. */
  read(address: number, length: number): Uint8Array | undefined;
  /** Also drops the translations of any code that it overwrites. */
  write(address: number, bytes: Uint8Array): boolean;
}
