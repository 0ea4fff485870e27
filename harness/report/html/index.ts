/**
 * The HTML report: one file that needs no network. Its policy lets only its own style and script run, so markup that
 * slipped past the escaping could still do nothing. Pages are chosen by the address's fragment, in CSS alone.
 */
import { createHash } from "node:crypto";
import type { Result } from "../../result.ts";
import { Markup, markup } from "../markup.ts";
import { defuseCommands } from "../plain-text.ts";
import { classAttention } from "../wording.ts";
import { overview } from "./overview.ts";
import { SCRIPT } from "./script.ts";
import { STYLE } from "./style.ts";
import { submissionPage } from "./submission.ts";

/** The file a submission at a time, so that a class's is never whole in memory. Each piece is whole lines. */
export function* htmlPieces(results: readonly Result[]): Generator<string> {
  const policy = `default-src 'none'; style-src ${hash(STYLE)}; script-src ${hash(SCRIPT)}; base-uri 'none'; form-action 'none'`;
  const alone = results.length === 1;
  const attention = classAttention(results);
  const title = alone ? results[0].submission : `${results.length} submissions`;
  const head = markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>autograde: ${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
${!alone && overview(results, attention)}
`;
  yield defuseCommands(head.source);
  for (const [index, result] of results.entries())
    yield defuseCommands(`${submissionPage(result, index, results.length).source}\n`);
  yield `<script>${SCRIPT}</script>\n</body>\n</html>\n`;
}

function hash(source: string): string {
  return `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
}
