/** The guest's clock, and the end of the stretch of instructions that is being executed. */

/**
 * The first value of a field that will outgrow 32 bits. V8 would lay it out for small integers, and throw away all the
 * optimised code that uses it when it overflows.
 */
export const WIDE = Number.NaN;

export class Clock {
  /** In instructions. During an instruction, it does not count that instruction yet. */
  now = WIDE;
  /** The running hart goes on until `now` reaches this. */
  sliceEnd = WIDE;

  constructor() {
    this.now = 0;
    this.sliceEnd = 0;
  }

  /** Hands control back to the machine after the present instruction. The guest cannot tell. */
  endSlice(): void {
    this.sliceEnd = 0;
  }
}
