/** A number as `top` printed it, with its unit and its precision. */

export const UNIT_BYTES = { bytes: 1, KB: 2 ** 10, MB: 2 ** 20, GB: 2 ** 30, pages: 4096 } as const;
export type SizeUnit = keyof typeof UNIT_BYTES;
export type Unit = SizeUnit | "%";

export interface Quantity {
  /** As printed, with the unit if that stood beside it. */
  text: string;
  value: number;
  /** Digits after the point. */
  decimals: number;
  /** From beside the number, or from its label or column. */
  unit?: Unit;
}

const UNIT_NAMES: [Unit, string][] = [
  ["%", "%+|percent(?:age)?|pct"],
  ["KB", "ki?b(?:ytes?)?|kilo ?bytes?|k"],
  ["MB", "mi?b(?:ytes?)?|mega ?bytes?|m"],
  ["GB", "gi?b(?:ytes?)?|giga ?bytes?|g"],
  ["bytes", "byte(?:s|\\(s\\))?|b"],
  ["pages", "page(?:s|\\(s\\))?|frames?|pgs?"],
];
const UNITS = UNIT_NAMES.map(([unit, names]) => ({ unit, pattern: new RegExp(`^(?:${names})$`, "i") }));
const ANY_UNIT = UNIT_NAMES.map(([, names]) => names).join("|");

/** In "total-8" and "total---8" the dash is no sign. */
const SIGN = "(?:(?<![a-z-])-)?";
// An overflowed "%d.%d" has a sign after the point. xv6's printf leaves the `d` of "%ld" and the `u` of "%lu" behind.
const NUMBER = [
  String.raw`0x[\da-f]{1,16}`,
  String.raw`${SIGN}\d{1,3}(?:[,'_]\d{3}){1,6}(?!\d)(?:\.\d{1,24})?`,
  String.raw`\d{1,3}(?:\.\d{3}){2,6}(?!\d)`,
  String.raw`\d{1,3},\d{1,2}(?= ?%|$)`,
  String.raw`${SIGN}\d{1,24}(?:\.-?\d{1,24})?`,
  String.raw`(?<![\w.])\.\d{1,24}`,
].join("|");
/** A unit that stands apart, as in a cell of its own, has to have no word after it. */
const UNIT = String.raw`(?: {0,3}[([]?|[ |\]>]{1,16}(?=[a-z%]+ *(?:$|[|,;)\]])))(${ANY_UNIT})(?![a-z])[)\]]?`;
const QUANTITY = String.raw`(%(?=\d))?(${NUMBER})(?:l?[du](?![a-z]))?(?:${UNIT})?`;
const WITHIN = new RegExp(String.raw`(?<![\d]|%\.|%\d\.)${QUANTITY}`, "gi");

export function unitNamed(word: string): Unit | undefined {
  return UNITS.find(({ pattern }) => pattern.test(word))?.unit;
}

/** Empty unless the text is nothing but a quantity, or one with another after it, as in "16 KB (0.5%)". */
export function parseQuantities(text: string): Quantity[] {
  const { texts, quantities } = splitAtQuantities(text);
  return quantities.length <= 2 && /^[<~]?\n(?: ?[(/]\n\)?)?$/.test(texts.join("\n")) ? quantities : [];
}

/** Cuts a line at its quantities. `texts[i]` stands before `quantities[i]`, and one more text follows the last. */
export function splitAtQuantities(line: string): { texts: string[]; quantities: Quantity[] } {
  const texts: string[] = [];
  const quantities: Quantity[] = [];
  let from = 0;
  for (const match of line.matchAll(WITHIN)) {
    texts.push(line.slice(from, match.index));
    quantities.push(toQuantity(match));
    from = match.index + match[0].length;
  }
  return { texts: [...texts, line.slice(from)], quantities };
}

function toQuantity([text, leadingPercent, number, unit]: RegExpMatchArray): Quantity {
  const grouped = /[,'_]\d{3}|\..*\./.test(number);
  const digits = grouped ? number.replace(/[,'_]|\.(?=.*\.)|(?<=\..*)\./g, "") : number.replace(/,|\.-/, ".");
  return {
    text: /[([]/.test(text) ? text : text.replace(/[)\]]$/, ""),
    value: Number(digits) || 0,
    decimals: digits.split(".")[1]?.length ?? 0,
    unit: leadingPercent ? "%" : unit === undefined ? undefined : unitNamed(unit),
  };
}

/** The amount that the label claims. A number with no unit is in bytes. */
export function inBytes({ value, unit }: Quantity): number {
  return Math.round(value * UNIT_BYTES[unit === undefined || unit === "%" ? "bytes" : unit]);
}
