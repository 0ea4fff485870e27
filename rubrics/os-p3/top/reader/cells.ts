/** Cuts a line of the process table into cells. */

export const RULE = /[|;\u2500-\u259f]/g;

const SUFFIX = /^(?:%+|percent|[KMG]i?B|[kmg]b|kB|[BKM]|[bB]ytes?|pages?|m?s|secs?|seconds?|second\(s\)|ticks?)$/;
const DECORATION = /^(?:[#=*:.]+|-*>)$/;

/** The ways to cut it, the likeliest first. A comma, a dash or a colon may part two cells, or be inside one. */
export function cuttingsOf(line: string, commasFirst: boolean): string[][] {
  // A bar, such as "[###..  ]", is no cell.
  const plain = line.replace(/\[[#=*|>.\-_ \u2580-\u259f]{4,}\]/g, " ").replace(RULE, " ");
  const gaps = commasFirst ? [/[\s,]+/, /,?\s+/] : [/,?\s+/, /[\s,]+/];
  const cuttings = [...gaps, /(?:\s+[-/]+)*\s+/, /[\s:/()]+|(?<=\d%)(?=\d)/].map((gap) => joinCells(plain.split(gap)));
  return [...new Map(cuttings.map((cells) => [cells.join("\n"), cells])).values()];
}

function joinCells(tokens: string[]): string[] {
  const cells: string[] = [];
  for (const token of tokens) {
    const cell = token.replace(/^[[("']+|[\])"',]+$/g, "").replace(/^#(?=\d)|(?<=^\d+):$/g, "");
    if (cell === "" || DECORATION.test(cell)) continue;
    const last = cells.at(-1) ?? "";
    if (continues(last, token, cell)) cells[cells.length - 1] += ` ${token.replace(/,$/, "")}`;
    else cells.push(cell);
  }
  return cells;
}

/** As in "16 KB", "1m 5s", and "16384 (0.5%)". */
function continues(last: string, token: string, cell: string): boolean {
  if (!/^-?\d/.test(last)) return false;
  if (SUFFIX.test(cell) && /\d$/.test(last)) return true;
  return (/\d[hm]$/.test(last) && /^\d+[ms]$/.test(cell)) || /^\(\d[\d.]*(?:%|[KMG]?B)?\)?,?$/.test(token);
}
