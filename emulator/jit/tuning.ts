/** When and how much to translate. No value changes what the guest sees, so tests lower them to reach rare paths. */
export const TUNING = {
  /** Interpreting a place so often costs about as much as translating it. At most 255. */
  warm: 40,
  /** A region is small at first. After so many entries it is translated again, with more of its callees. */
  hot: 20_000,
  first: { calls: 60, size: 160, dirty: 3 },
  second: { calls: 400, size: 700, dirty: 10 },
  /** After so many failures to look up its stack at once, a region is translated to do without. */
  stackMisses: 32,
  /** V8 optimises a function only for its next call, so a loop has to return after so many instructions. */
  budget: 1 << 22,
  /** With so many regions, all are dropped. At most `MAX_REGIONS`. */
  regions: 1 << 12,
};
