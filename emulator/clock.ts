/** The guest's clock, and the end of the stretch of instructions that is being executed. */

export class Clock {
  /** In instructions. During an instruction, it does not count that instruction yet. */
  now = 0;
  /** The running hart goes on until `now` reaches this. */
  sliceEnd = 0;

  /** Hands control back to the machine after the present instruction. The guest cannot tell. */
  endSlice(): void {
    this.sliceEnd = 0;
  }
}
