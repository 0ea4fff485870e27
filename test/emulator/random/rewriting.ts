/** Fragments that change the program's own code, or the page tables under it. */
import { operands, wide } from "./operands.ts";

/** Each of `toggles` is the address of a page-table entry, and the bits that move it to another frame or rights. */
export function rewriting(dice, toggles) {
  const { oneIn, pick } = dice;
  const { distinct } = operands(dice);

  return {
    /** Rewrites an immediate, every time or seldom, in an instruction that is just ahead or just behind. */
    patch() {
      const [base, word] = distinct();
      const site = [".balign 4", `3: ${wide("addi s11, s11, 0")}`];
      const store = pick([
        `sh ${word}, 2(${base})`,
        `sb ${word}, 3(${base})`,
        `slli ${word}, ${word}, 16; amoxor.w zero, ${word}, (${base})`,
      ]);
      const ahead = oneIn(2);
      const rewrite = [
        `csrr ${word}, instret`,
        `andi ${base}, ${word}, ${pick([0, 15, 255])}`,
        `bnez ${base}, 2f`,
        `lla ${base}, ${ahead ? "3f" : "3b"}`,
        `srli ${word}, ${word}, 4`,
        `andi ${word}, ${word}, -16`,
        store.startsWith("sh") ? `ori ${word}, ${word}, 13` : "nop",
        wide(store),
        "2:",
      ];
      return ahead ? [...rewrite, ...site] : [...site, ...rewrite];
    },
    /** Fills or copies over a run of instructions, and then executes it. Both bytes make instructions that fall through. */
    overwrite() {
      const [to, end, value] = distinct();
      return [
        `csrr ${value}, instret`,
        `andi ${to}, ${value}, ${pick([0, 7, 63])}`,
        `bnez ${to}, 3f`,
        `andi ${value}, ${value}, 0x100`,
        `srli ${value}, ${value}, 6`,
        `addi ${value}, ${value}, 1`,
        `lla ${to}, 3f`,
        `addi ${end}, ${to}, 48`,
        `1: sb ${value}, 0(${to})`,
        `addi ${to}, ${to}, 1`,
        `bne ${to}, ${end}, 1b`,
        "3: .fill 48, 1, 5",
      ];
    },
    /** Keeps a variable among the instructions, as old user programs do. */
    dataInCode() {
      const [base, value] = distinct();
      return [
        "j 2f",
        ".balign 8",
        "3: .dword 0",
        `2: lla ${base}, 3b`,
        `ld ${value}, 0(${base})`,
        `addi ${value}, ${value}, 1`,
        wide(`sd ${value}, 0(${base})`),
      ];
    },
    remap() {
      const [base, bits, old] = distinct();
      const [entry, flipped] = pick(toggles);
      const plain = `ld ${old}, 0(${base}); xor ${old}, ${old}, ${bits}; sd ${old}, 0(${base})`;
      return [
        `li ${base}, ${entry}`,
        `li ${bits}, ${flipped}`,
        wide(pick([plain, `amoxor.d zero, ${bits}, (${base})`])),
      ];
    },
  };
}
