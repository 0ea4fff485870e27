/** Whatever a submission or its kernel says, each format keeps the structure that it has for a harmless word. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { githubAnnotations, githubSummary } from "../../../harness/report/index.ts";
import { resultsQuoting } from "../../support/results.ts";
import { readCommands, readCsv, readMarkdown, readTap, readTerminal, readXml, render } from "./readers.ts";

const PIECES = [
  ...[
    "\n",
    "\r",
    "\r\n",
    "\0",
    "\x07",
    "\x1b[31m",
    "\x1b]0;title\x07",
    "\x9b2J",
    "\x85",
    "\u2028",
    "\u202e",
    "\ud800",
    "\uffff",
  ],
  ...["<b>", "</failure>", "]]>", "&amp;", '"', "'", "<img src=x>", "![a](a.png)", "[a](a)", "http://example.invalid"],
  ...["`", "```", "|", "\\", "#", " # SKIP", " # TODO", "ok 9", "Bail out!", "1..0", "  ...", "  ---", "{", " ", "\t"],
  ...["::", ":", "::error::x", "##[error]", "%0A", ",", ";", "=1+1", "+", "-", "@", "\u200c", "word"],
];
const hostile = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join(""));

/** Holds `shapeOf` to its value for a harmless word: for each result alone, and for the class. */
async function keepsShape(shapeOf, numRuns = 120) {
  const shapes = (text) => {
    const [graded, unbuilt] = resultsQuoting(text);
    return Promise.all([[graded], [unbuilt], [graded, unbuilt]].map(shapeOf));
  };
  const harmless = await shapes("word");
  const property = fc.asyncProperty(
    hostile,
    async (text) => void expect(await shapes(`${text}x${text}`)).toEqual(harmless),
  );
  await fc.assert(property, { seed: 1, numRuns, examples: [[PIECES.join("")], [PIECES.join("\n")]] });
}

test("TAP gains no point, directive or bail-out", () =>
  keepsShape(async (results) => {
    const { points, extra, bailouts, summary } = readTap(await render("tap", results));
    const shapes = points.map(({ ok, skip, todo, diag }) => [ok, skip, todo, Object.keys(diag)]);
    return [shapes, extra, bailouts, summary.plan.end];
  }));

test("JUnit stays well formed, with the same elements", () =>
  keepsShape(async (results) =>
    readXml(await render("junit", results)).map(({ name, attributes }) => [name, Object.keys(attributes)]),
  ));

test("no spreadsheet cell is a formula, whether commas or semicolons divide them", () =>
  keepsShape(async (results) => {
    const rows = readCsv(await render("csv", results));
    const cells = rows.flatMap(Object.values).flatMap((cell) => cell.split(";"));
    return [rows.map(Object.keys), cells.filter((cell) => /^[\s"]*[=+@-]/.test(cell))];
  }));

test("Markdown gains no link, image, tag, row or heading", () =>
  keepsShape((results) => readMarkdown(githubSummary(results)).map(({ type }) => type)));

test("annotations gain no command or property, even once the runner has printed their messages", () =>
  keepsShape((results) =>
    readCommands(githubAnnotations(results)).map(({ name, properties, message }) => [
      name,
      Object.keys(properties).filter((key) => key !== "file" && key !== "line"),
      readCommands(message),
    ]),
  ));

test.each(["text", "json", "tap", "junit", "csv"])("%s holds no CI command and no control character", (format) =>
  keepsShape(async (results) => {
    const output = await render(format, results, { verbose: true, width: 40 });
    return [readCommands(output), output.replace(/\r\n|[\n\t]/g, "").match(/[\p{Cc}\u202e]/u)];
  }, 50),
);

test("text does nothing to a terminal", async () => {
  const text = await render("text", resultsQuoting("\x1b[31ma\x07\x1b]0;b\x07\x9b2Jc\rd"), { verbose: true });
  const { screen, effects } = await readTerminal(text);
  expect(effects).toEqual([]);
  expect(screen).toContain(String.raw`\x1b[31ma\x07\x1b]0;b\x07\x9b2Jc\x0dd`);
});

test("JSON gives any text back exactly", async () => {
  const results = resultsQuoting(PIECES.join(""));
  expect(JSON.parse(await render("json", results)).results).toEqual(results);
  const gradescope = await render("gradescope", results.slice(0, 1));
  expect(readCommands(gradescope)).toEqual([]);
  expect(JSON.parse(gradescope).tests.map((each) => each.output_format)).toEqual(["text", "text"]);
});
