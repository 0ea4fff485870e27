/**
 * Works out a function's frame from its code, for programs without call-frame information. The frame pointer is valid
 * only between prologue and epilogue, and a leaf keeps no `ra`, so we follow the function's branches from its start and
 * track what has been saved on the way.
 */
import { FP, type FrameRule, RA, SP } from "./frame-rule.ts";
import { type Step, stepAt } from "./frame-steps.ts";

const MAX_INSTRUCTIONS = 8192;
const WORD = 8;

/** What the RISC-V calling convention lays out under a frame pointer. */
export const STANDARD_FRAME: FrameRule = { register: FP, offset: 0, savedRa: -WORD, savedFp: -2 * WORD };

interface State {
  /** How far `sp` is below the frame's address, and `s0` once it is the frame pointer. */
  depth: number;
  fpDepth?: number;
  savedRa?: number;
  savedFp?: number;
}

/**
 * `code` starts at the function's first instruction, and `target` is an offset in it. Hand-written code that returns
 * from a trap has no caller, and gives undefined.
 */
export function ruleFromCode(code: Uint8Array, target: number, handWritten: boolean): FrameRule | undefined {
  const seen = new Set<number>();
  const paths: [number, State][] = [[0, { depth: 0 }]];
  // A call may never return, and then what follows it belongs to another path. Those ways are tried last.
  const afterCalls: [number, State][] = [];
  let found: State | undefined;
  let framed: State | undefined;

  while (seen.size < MAX_INSTRUCTIONS) {
    const [offset, state] = paths.pop() ?? afterCalls.pop() ?? [];
    if (offset === undefined || !state) break;
    const step = seen.has(offset) ? undefined : stepAt(code, offset);
    if (!step) continue;
    seen.add(offset);
    if (target >= offset && target < offset + step.length) found = state;
    if (step.kind === "trap-return" && handWritten) return undefined;
    if (found && !handWritten) break;
    if (state.fpDepth !== undefined) framed ??= state;
    if (step.kind === "jump" || step.kind === "branch") paths.push([offset + step.value, state]);
    if (step.kind === "jump" || step.kind === "return" || step.kind === "indirect-jump") continue;
    (step.kind === "call" ? afterCalls : paths).push([offset + step.length, advance(state, step)]);
  }

  // Code that no branch leads to is a case of a `switch`, in the function's body.
  const state = found ?? framed;
  if (!state) return undefined;
  const { depth, fpDepth, savedRa, savedFp } = state;
  return { register: fpDepth === undefined ? SP : FP, offset: fpDepth ?? depth, savedRa, savedFp };
}

function advance(state: State, step: Step): State {
  const { depth, savedRa, savedFp } = state;
  switch (step.kind) {
    case "move-sp":
      return { ...state, depth: depth - step.value };
    case "set-fp": {
      // A frame pointer sits just above the saved registers. Elsewhere `s0` is an ordinary variable.
      const isFramePointer = savedFp !== undefined && step.value - depth === (savedRa ?? savedFp) + WORD;
      return isFramePointer ? { ...state, fpDepth: depth - step.value } : state;
    }
    case "save":
      if (step.register === RA) return { ...state, savedRa: savedRa ?? step.value - depth };
      return step.register === FP ? { ...state, savedFp: savedFp ?? step.value - depth } : state;
    case "restore":
      // A large frame moves `sp` through another register; the place of a saved one says where it is now.
      if (step.register === RA && savedRa !== undefined) {
        return { ...state, depth: step.value - savedRa, savedRa: undefined };
      }
      if (
        step.register === FP &&
        savedFp !== undefined &&
        (state.fpDepth !== undefined || step.value - depth === savedFp)
      ) {
        return { ...state, depth: step.value - savedFp, savedFp: undefined, fpDepth: undefined };
      }
      return state;
    default:
      return state;
  }
}
