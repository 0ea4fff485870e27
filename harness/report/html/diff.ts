/** A unified diff as a folded, coloured block for each file. It tolerates a diff that was cut short. */
import type { SourceLocation } from "../../result.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { isolated } from "./parts.ts";

type LineKind = "added" | "removed" | "hunk" | "context";

interface Line {
  kind: LineKind;
  text: string;
  /** In the submission's file. */
  number?: number;
}

interface FileDiff {
  name: string;
  lines: Line[];
}

const HUNK = /^@@ -\d+(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/;
const FILE_NAME = /^(?:---|\+\+\+) (?:[ab]\/)?([^\t]*)/;
const PREAMBLE = /^(diff |index |Index: |={10}|new file|deleted file|$)/;

/** The lines in `blamed` are marked, and their files unfolded. */
export function diffSection(diff: string | undefined, blamed: readonly SourceLocation[]): Content {
  if (diff === undefined) return undefined;
  const files = splitFiles(diff).map((file) => fileBlock(file, blamed));
  return markup`<section class="card changes"><h2>Changes against the base</h2>
${files.length > 0 ? files : markup`<p class="quiet">None.</p>`}</section>`;
}

function fileBlock({ name, lines }: FileDiff, blamed: readonly SourceLocation[]): Markup {
  if (lines.length === 0) return markup`<p class="quiet">${isolated(name)}</p>`;
  const numbers = new Set<number | undefined>(blamed.filter(({ file }) => file === name).map(({ line }) => line));
  // Neighbouring lines of one style share an element, which keeps a class's report small.
  const runs: { style: string; lines: Line[] }[] = [];
  for (const line of lines) {
    const style = numbers.has(line.number) ? `${line.kind} blamed` : line.kind;
    const last = runs.at(-1);
    if (last?.style === style) last.lines.push(line);
    else runs.push({ style, lines: [line] });
  }
  const rows = runs.map(({ style, lines: run }) => {
    const gutter = run.map(({ number }) => `${number ?? ""}\n`);
    return markup`<i>${gutter}</i><span class="${style}">${run.map(({ text }) => text).join("\n")}\n</span>`;
  });
  const count = (kind: LineKind): number => lines.filter((line) => line.kind === kind).length;
  const isBlamed = lines.some(({ number }) => numbers.has(number));
  return markup`<details class="file"${isBlamed && markup` open`}><summary><code>${isolated(name)}</code>
<span class="added">+${count("added")}</span> <span class="removed">\u2212${count("removed")}</span>
${isBlamed && markup`<span class="badge partial">a failure points here</span>`}</summary>
<pre class="diff">${rows}</pre></details>
`;
}

/** A line outside any file, such as the notice of a cut or of a binary file, becomes a name with no lines. */
function splitFiles(diff: string): FileDiff[] {
  const files: FileDiff[] = [];
  // Counting a hunk's lines is the only way to tell a removed line "-- x" from a file's header.
  let left = 0;
  let number = 0;
  for (const text of diff.split("\n")) {
    const file = files.at(-1);
    const hunk = HUNK.exec(text);
    const name = FILE_NAME.exec(text)?.[1];
    if (file && left > 0 && /^[-+ ]/.test(text)) {
      if (text[0] === "-") file.lines.push({ kind: "removed", text });
      else file.lines.push({ kind: text[0] === "+" ? "added" : "context", text, number: number++ });
      left -= text[0] === " " ? 2 : 1;
    } else if (file && (hunk || text.startsWith("\\"))) {
      file.lines.push({ kind: "hunk", text });
      if (hunk) [left, number] = [Number(hunk[1] ?? 1) + Number(hunk[3] ?? 1), Number(hunk[2])];
    } else if (file && name !== undefined && text.startsWith("+")) {
      if (name !== "/dev/null") file.name = name;
    } else if (!PREAMBLE.test(text)) {
      files.push({ name: name ?? text, lines: [] });
      left = 0;
    }
  }
  return files;
}
