/** Arranges fragments into a random program: four chunks that straddle pages, with branches, loops and calls. */
import { fragments } from "./fragments.ts";
import { loops } from "./loops.ts";
import { operands, wide } from "./operands.ts";
import { rewriting } from "./rewriting.ts";

export const CHUNKS = 4;
const MAX_DEPTH = 2;

/** Each program uses only some kinds of fragment, so that no kind hides the faults of another. */
export function randomBody(dice, toggles) {
  const { below, between, oneIn, pick } = dice;
  const { condition, place, access } = operands(dice);
  const makers = { ...fragments(dice), ...loops(dice), ...rewriting(dice, toggles) };
  const onlyLoops = oneIn(4);
  const kinds = onlyLoops ? ["fill", "copy"] : ["compute", ...Object.keys(makers).filter(() => oneIn(4))];
  let labels = 0;

  /** Function `n` calls only those above it. */
  function statement(depth, callable) {
    const label = `.L${labels++}`;
    const inner = () => sequence(between(1, 3), depth + 1, callable);
    const shape = depth < MAX_DEPTH ? below(12) : -1;
    if (shape === 0) return [`${condition()}, ${label}`, ...inner(), `${label}:`];
    if (shape === 1) {
      const [open, close] = [
        ["addi sp, sp, -48", "sd t6, 32(sp)"],
        ["ld t6, 32(sp)", "addi sp, sp, 48"],
      ];
      // Some loops are entered in the middle too.
      const start = [`li t6, ${between(2, 12)}`, oneIn(4) ? `${condition()}, ${label}m` : "nop", `${label}:`];
      return [
        ...open,
        ...start,
        ...inner(),
        `${label}m:`,
        ...inner(),
        "addi t6, t6, -1",
        `bgtz t6, ${label}`,
        ...close,
      ];
    }
    if (shape === 2) {
      const cases = [0, 1, 2, 3].map((index) => `addi s11, s11, ${index + 16 * 7}`);
      return [`andi t0, a0, 12`, `lla t1, ${label}`, "add t1, t1, t0", "jr t1", `${label}:`, ...cases];
    }
    if ((shape === 3 || shape === 4) && callable < CHUNKS) {
      const callee = `function${between(callable, CHUNKS - 1)}`;
      return [pick([`jal ${callee}`, `call ${callee}`, `lla a5, ${callee}; jalr a5`, `lla ra, ${callee}; jalr ra`])];
    }
    if (shape === 5 && oneIn(2)) return [`li a0, ${between(1, 9)}`, `call ${pick("recursive recursive detour")}`];
    if (shape === 6)
      return [`${condition()}, ${label}`, ...inner(), `j ${label}e`, `${label}:`, ...inner(), `${label}e:`];
    if (shape === 7 && oneIn(2)) {
      // A stack that lies across the end of a page.
      return ["mv t0, sp", `lla sp, ${place()}`, wide("sd t0, 40(sp)"), ...inner(), wide("ld sp, 40(sp)")];
    }
    if (shape === 8 && oneIn(2)) {
      // Two paths meet with different stack pointers.
      const push = [`${condition()}, ${label}`, "addi sp, sp, -16", `${label}:`, access("8(sp)"), "andi t0, sp, 16"];
      return ["mv t1, sp", ...push, "add s11, s11, t0", "mv sp, t1"];
    }
    return makers[pick(kinds)]();
  }

  const sequence = (count, depth, callable) => Array.from({ length: count }, () => statement(depth, callable)).flat();

  // A start goes to any statement of a chunk, so that one that never ends hides none of those after it.
  const entries = [];
  function entered() {
    const label = `.L${labels++}`;
    entries.push(wide(`j ${label}`));
    return [`${label}:`, ...statement(onlyLoops ? MAX_DEPTH : 0, 0)];
  }

  const chunks = Array.from({ length: CHUNKS }, (_, index) => [
    index > 0 ? `.org ${index * 4096 - 2 * below(80)}` : "",
    `chunk${index}:`,
    ...Array.from({ length: onlyLoops ? 12 : between(1, 5) }, entered).flat(),
    `j chunk${index + 1}`,
    `function${index}: addi sp, sp, -48; sd ra, 32(sp)`,
    ...sequence(between(1, 3), onlyLoops ? MAX_DEPTH : 1, index + 1),
    "ld ra, 32(sp); addi sp, sp, 48",
    index + 1 < CHUNKS && oneIn(4) ? `j function${index + 1}` : "ret",
  ]);
  return [
    "lla gp, data + 4096; lla t5, shared; sw zero, 8(t5)",
    "lla sp, stacks + 1000; slli t0, tp, 10; add sp, sp, t0",
    `li t6, ${pick([3, 30, 300])}`,
    `csrr t0, instret; li t1, ${entries.length}; remu t0, t0, t1; slli t0, t0, 2; lla t1, 1f; add t1, t1, t0; jr t1; 1:`,
    ...entries,
    ...chunks.flat(),
    `chunk${CHUNKS}: addi t6, t6, -1; blez t6, 1f; j chunk0; 1: ebreak`,
    "recursive: blez a0, 1f; addi sp, sp, -16; sd ra, 8(sp); addi a0, a0, -1; call recursive",
    "add a1, a1, sp; ld ra, 8(sp); addi sp, sp, 16; 1: ret",
    // Returns to somewhere other than where it was called from, as a context switch does.
    "detour: mv t0, ra; jal 1f; addi a1, a1, 1; 1: mv ra, t0; ret",
  ].join("\n");
}
