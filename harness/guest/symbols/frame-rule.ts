/** How to find a function's caller from one place inside it. Call-frame information and the code itself both give one. */

export const RA = 1;
export const SP = 2;
export const FP = 8;

export interface FrameRule {
  /** The frame's address, which is the caller's `sp`, is this register plus `offset`. */
  register: number;
  offset: number;
  /** Where the caller's `ra` and `s0` are kept, from the frame's address. Undefined while still in their registers. */
  savedRa?: number;
  savedFp?: number;
}
