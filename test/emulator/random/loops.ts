/** Loops that fill or copy memory, in the shapes that compilers give them, and loops that only look as if they did. */
import { operands, wide } from "./operands.ts";

const WIDTHS = { 1: "b", 2: "h", 4: "w", 8: "d" };
/** Where a 32-bit index starts: some wrap on the way. */
const FIRST_INDEXES = [0, 0, 0, 20, -20, 2 ** 31 - 30, -(2 ** 31) + 30];

export function loops(dice) {
  const { between, oneIn, pick, shuffled } = dice;
  const { distinct, place, compute } = operands(dice);

  /** A variable lives in its register or, as in unoptimised code, on the stack. */
  function variable(register, slot, size = 8) {
    const access = (verb) => (slot === undefined ? [] : [`${verb}${WIDTHS[size]} ${register}, ${slot}(sp)`]);
    const [load, store] = [access("l"), access("s")];
    return {
      register,
      load,
      set: (code) => [code, ...store],
      step: (by) => [...load, `${size === 4 ? "addiw" : "addi"} ${register}, ${register}, ${by}`, ...store],
    };
  }

  /** `groups` are the parts of a round, and `test` the branch that stays in the loop, less its label. */
  function loop(setUp, groups, test, registers) {
    const parts = oneIn(6) ? shuffled(groups) : [...groups];
    if (oneIn(8)) {
      const [a, b] = [pick(registers), pick(registers)];
      const extra = [`addi ${a}, ${a}, 1`, `mv ${a}, ${b}`, `add s11, s11, ${a}`, `sb ${a}, 3(gp)`, compute()];
      parts.splice(between(0, parts.length), 0, [pick(extra)]);
    }
    const [body, check] = [parts.flat(), test.join("; ")];
    return pick([
      [...setUp, "1:", ...body, `${check}, 1b`],
      [...setUp, "j 2f", "1:", ...body, `2: ${check}, 1b`],
      [...setUp, `1: ${check}, 2f`, "j 3f", "2:", ...body, "j 1b", "3:"],
    ]);
  }

  function bulk(copies) {
    const registers = distinct().slice(0, 8);
    const [address, element] = registers.slice(6);
    const onStack = pick([() => false, () => false, () => true, () => oneIn(2)]);
    const narrow = !oneIn(4);
    const [to, from, value, index, end, limit] = registers.map((register, number) =>
      variable(register, onStack() ? -8 - 8 * number : undefined, narrow && (number === 3 || number === 5) ? 4 : 8),
    );
    const width = oneIn(3) ? pick([2, 4, 8]) : 1;
    const direction = oneIn(3) ? -1 : 1;
    const step = direction * width * (oneIn(16) ? 2 : 1);
    const rounds = oneIn(16) ? Math.ceil(between(400, 9000) / width) : between(1, pick([20, 60, 60, 200]));
    const style = pick("pointer pointer counted indexed indexed");
    const first = style === "indexed" ? pick(FIRST_INDEXES) : 0;
    const unsigned = oneIn(3);
    const skew = -width * (unsigned && narrow ? first >>> 0 : first);

    // Now and then it runs over its own variables.
    const destination = oneIn(10)
      ? `addi ${to.register}, sp, ${-direction * 60 - 24}`
      : `lla ${to.register}, ${place()}`;
    const near = `addi ${from.register}, ${to.register}, ${pick([between(-9, 9), between(-70, 70)])}`;
    const moved = ({ register, set }) => set(`li ${address}, ${skew}; add ${register}, ${register}, ${address}`);
    // Fresh bytes each time, or else a second run would find its work done.
    const stir = (pointer) => wide(`sd ${address}, ${between(-24, 16)}(${pointer.register})`);
    const fresh = `csrr ${address}, instret; mul ${address}, ${address}, gp; mul ${address}, ${address}, ${address}`;
    const setUp = [
      destination,
      oneIn(2) ? near : `lla ${from.register}, ${place()}`,
      fresh,
      stir(from),
      stir(from),
      stir(to),
    ];
    setUp.push(`mv ${value.register}, ${address}`, ...moved(to), ...moved(from));
    const patterns = ["0", "-1", "0x0505050505050505", "0x0505050505050605", "0x0605050505050505", "0x06050505"];
    setUp.push(...value.set(oneIn(2) ? `li ${value.register}, ${pick(patterns)}` : "nop"));

    const operate = (pointer, operation) => {
      if (style !== "indexed") return [...pointer.load, `${operation}, ${pick([0, 0, -step])}(${pointer.register})`];
      const extended = unsigned ? `slli ${address}, ${index.register}, 32; srli ${address}, ${address}, 32` : "";
      const scaled = `slli ${address}, ${unsigned ? address : index.register}, ${Math.log2(width)}`;
      const sum = `add ${address}, ${address}, ${pointer.register}`;
      return [...pointer.load, ...index.load, extended, scaled, sum, `${operation}, 0(${address})`];
    };
    const kind = WIDTHS[oneIn(16) ? 1 : width];
    const fetch = copies ? operate(from, `l${kind}${kind !== "d" && oneIn(2) ? "u" : ""} ${element}`) : value.load;
    const stored = oneIn(12) ? pick([to.register, "zero"]) : copies ? element : value.register;
    const groups = [fetch, operate(to, `s${WIDTHS[width]} ${stored}`)];
    if (style !== "indexed") groups.push(to.step(step), copies ? from.step(step) : []);

    const [counter, bound] = style === "pointer" ? [copies && oneIn(2) ? from : to, end] : [index, limit];
    const by = style === "counted" ? -1 : direction;
    if (style === "pointer") {
      setUp.push(
        ...end.set(`li ${end.register}, ${rounds * step}; add ${end.register}, ${end.register}, ${counter.register}`),
      );
    } else {
      const start = style === "counted" ? rounds : first;
      const last = start + by * rounds;
      setUp.push(...index.set(`li ${index.register}, ${start}`));
      setUp.push(...limit.set(`li ${limit.register}, ${narrow ? last | 0 : last}`));
      groups.push(index.step(by));
    }
    const [low, high] = by > 0 ? [counter, bound] : [bound, counter];
    const branch = pick([
      `bne ${low.register}, ${high.register}`,
      `bne ${high.register}, ${low.register}`,
      `${pick("blt bltu")} ${low.register}, ${high.register}`,
      `${pick("bge bgeu")} ${high.register}, ${low.register}`,
    ]);
    return loop(setUp, groups, [...counter.load, ...bound.load, branch], registers);
  }

  return { fill: () => bulk(false), copy: () => bulk(true) };
}
