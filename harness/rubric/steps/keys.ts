/** The keys that a step can press, and what each sends to the console. */

export const KEYS: Readonly<Record<string, string>> = {
  enter: "\n",
  tab: "\t",
  escape: "\x1b",
  backspace: "\x7f",
  up: "\x1b[A",
  down: "\x1b[B",
  right: "\x1b[C",
  left: "\x1b[D",
  ...Object.fromEntries(
    [..."abcdefghijklmnopqrstuvwxyz"].map((letter, index) => [`ctrl-${letter}`, String.fromCharCode(index + 1)]),
  ),
};

export const KEY_NAMES: readonly string[] = Object.keys(KEYS);
