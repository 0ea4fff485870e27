/** Reads each format back with a parser that shares no code with its writer. */
import xterm from "@xterm/headless";
import { parse } from "csv-parse/sync";
import MarkdownIt from "markdown-it";
import { SaxesParser } from "saxes";
import { Parser } from "tap-parser";
import { formatResults } from "../../../harness/report/index.ts";

export const render = (format, results, options = {}) => formatResults(format, results, { colour: false, ...options });

export function readTap(text) {
  const events = Parser.parse(text, { strict: true });
  const named = (name) => events.filter(([type]) => type === name).map(([, value]) => value);
  return { points: named("assert"), extra: named("extra"), bailouts: named("bailout"), summary: named("complete")[0] };
}

/** Every element, in document order. Throws when the XML is not well formed. */
export function readXml(text) {
  const parser = new SaxesParser();
  const elements = [];
  const open = [];
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name, attributes: { ...attributes }, text: "", children: [] };
    open.at(-1)?.children.push(element);
    elements.push(element);
    open.push(element);
  });
  parser.on("text", (part) => {
    if (open.length > 0) open.at(-1).text += part;
  });
  parser.on("closetag", () => open.pop());
  parser.write(text).close();
  return elements;
}

export const readCsv = (text) => parse(text, { bom: true, columns: true });

/** Every token, with links, images and raw HTML recognised as GitHub would. */
export function readMarkdown(text) {
  return new MarkdownIt({ html: true, linkify: true })
    .parse(text, {})
    .flatMap((token) => [token, ...(token.children ?? [])]);
}

/** The commands that a GitHub runner would take from a log. */
export function readCommands(log) {
  const decode = (text) => text.replace(/%(0D|0A|3A|2C|25)/g, (code) => decodeURIComponent(code));
  return log.split(/\r\n|\r|\n/).flatMap((line) => {
    if (line.includes("##[")) return [{ name: "legacy" }];
    const [, name, list = "", message] = /^\s*::([^ :]*)(?: (.*?))?::(.*)$/s.exec(line) ?? [];
    if (name === undefined) return [];
    const pairs = list.split(",").map((pair) => /^([^=]*)=?(.*)$/s.exec(pair).slice(1).map(decode));
    return [{ name, properties: Object.fromEntries(pairs), message: decode(message) }];
  });
}

/** What a terminal shows, and whether the text rang its bell, set its title or coloured a cell. */
export async function readTerminal(text) {
  const terminal = new xterm.Terminal({ cols: 400, rows: 120, convertEol: true, allowProposedApi: true });
  const effects = new Set();
  terminal.onBell(() => effects.add("bell"));
  terminal.onTitleChange(() => effects.add("title"));
  await new Promise((done) => terminal.write(text, done));
  const buffer = terminal.buffer.active;
  const rows = Array.from({ length: buffer.length }, (_, index) => buffer.getLine(index));
  const lines = rows.map((row) => row.translateToString(true));
  for (const [index, row] of rows.entries()) {
    for (let x = 0; x < lines[index].length; x++) if (!row.getCell(x).isFgDefault()) effects.add("colour");
  }
  terminal.dispose();
  return { screen: lines.join("\n").trimEnd(), effects: [...effects] };
}
