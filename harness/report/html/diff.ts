/** A unified diff as a folded, coloured block for each file. It tolerates a diff that was cut short. */
import { type Content, markup } from "../markup.ts";
import { isolated } from "./parts.ts";

type LineKind = "added" | "removed" | "hunk" | "context";

interface FileDiff {
  name: string;
  /** Neighbouring lines of one kind share a run, and so an element. */
  runs: { kind: LineKind; lines: string[] }[];
}

const HUNK = /^@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/;
const FILE_NAME = /^(?:---|\+\+\+) (?:[ab]\/)?([^\t]*)/;
const PREAMBLE = /^(diff |index |Index: |={10}|new file|deleted file|$)/;

export function diffSection(diff: string | undefined): Content {
  if (diff === undefined) return undefined;
  const files = splitFiles(diff).map(({ name, runs }) => {
    const count = (kind: LineKind): number =>
      runs.reduce((total, run) => total + (run.kind === kind ? run.lines.length : 0), 0);
    if (runs.length === 0) return markup`<p class="quiet">${isolated(name)}</p>`;
    return markup`<details class="file"><summary><code>${isolated(name)}</code>
<span class="added">+${count("added")}</span> <span class="removed">\u2212${count("removed")}</span></summary>
<pre class="diff">${runs.map(({ kind, lines }) => markup`<span class="${kind}">${lines.join("\n")}\n</span>`)}</pre></details>
`;
  });
  return markup`<section class="card changes"><h2>Changes against the base</h2>
${files.length > 0 ? files : markup`<p class="quiet">None.</p>`}</section>`;
}

/** A line outside any file, such as the notice of a cut or of a binary file, becomes a name with no runs. */
function splitFiles(diff: string): FileDiff[] {
  const files: FileDiff[] = [];
  // Counting a hunk's lines is the only way to tell a removed line "-- x" from a file's header.
  let left = 0;
  for (const line of diff.split("\n")) {
    const file = files.at(-1);
    const hunk = HUNK.exec(line);
    const name = FILE_NAME.exec(line)?.[1];
    if (file && left > 0 && /^[-+ ]/.test(line)) {
      append(file, line[0] === "+" ? "added" : line[0] === "-" ? "removed" : "context", line);
      left -= line[0] === " " ? 2 : 1;
    } else if (file && (hunk || line.startsWith("\\"))) {
      append(file, "hunk", line);
      if (hunk) left = Number(hunk[1] ?? 1) + Number(hunk[2] ?? 1);
    } else if (file && name !== undefined && line.startsWith("+")) {
      if (name !== "/dev/null") file.name = name;
    } else if (!PREAMBLE.test(line)) {
      files.push({ name: name ?? line, runs: [] });
      left = 0;
    }
  }
  return files;
}

function append(file: FileDiff, kind: LineKind, line: string): void {
  const last = file.runs.at(-1);
  if (last?.kind === kind) last.lines.push(line);
  else file.runs.push({ kind, lines: [line] });
}
