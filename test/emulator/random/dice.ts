/** Seeded choices. */

export function dice(seed) {
  let state = seed;
  const below = (bound) => {
    state = (state + 0x9e37_79b9) | 0;
    const once = Math.imul(state ^ (state >>> 16), 0x85eb_ca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2_ae35);
    return Math.floor((((twice ^ (twice >>> 16)) >>> 0) / 2 ** 32) * bound);
  };
  return {
    below,
    between: (least, most) => least + below(most - least + 1),
    oneIn: (odds) => below(odds) === 0,
    /** From an array, or from the words of a string. */
    pick(options) {
      const list = typeof options === "string" ? options.split(" ") : options;
      return list[below(list.length)];
    },
    shuffled: (list) =>
      list
        .map((item) => [below(2 ** 30), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
}
