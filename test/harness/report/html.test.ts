/** The HTML report in a real Chromium. `CHROMIUM` names the browser when it is not on the path. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { htmlPieces } from "../../../harness/report/html/index.ts";
import { check, mixedResult, result, resultsQuoting } from "../../support/results.ts";

const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
  (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? [...onPath, chromium.executablePath()].find(existsSync);

const scored = (submission, score) =>
  result(
    { fork: [check("shares", score === 100 ? "pass" : "partial", score, 100)] },
    { submission, students: [submission] },
  );

describe.skipIf(!executablePath)("in Chromium", () => {
  let browser: Awaited<ReturnType<typeof chromium.launch>>;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  /** `trouble` collects errors, broken policies, dialogs and requests. */
  async function open(results) {
    const page = await browser.newPage({ offline: true });
    const trouble = [];
    for (const event of ["console", "pageerror", "dialog", "request"])
      page.on(event, (what) => trouble.push([event, String(what)]));
    await page.setContent([...htmlPieces(results)].join(""));
    return { page, trouble };
  }

  test("the class's table sorts by number, filters, and leads to each submission", async () => {
    const { page, trouble } = await open([
      scored("a", 100),
      scored("b", 9),
      scored("c", 80),
      mixedResult({ submission: "d" }),
    ]);
    const names = () => page.locator("#class tbody tr:visible td:first-child").allTextContents();
    const score = page.getByRole("button", { name: "Score" });
    await score.click();
    expect(await names()).toEqual(["b", "d", "c", "a"]);
    await score.click();
    expect(await names()).toEqual(["a", "c", "d", "b"]);
    expect(await page.locator(".histogram .count").allTextContents()).toEqual([
      "1",
      "",
      "",
      "",
      "",
      "",
      "",
      "",
      "1",
      "1",
    ]);
    expect(await page.locator("#failures tr").first().innerText()).toMatch(/fork\/shares\s+2 of 4/);
    expect(await page.locator("#attention").innerText()).toContain("review: top/usage");

    await page.getByLabel("Filter the class").fill("9931002");
    expect(await names()).toEqual(["d"]);
    await page.locator("#class").getByRole("link", { name: "d" }).click();
    expect(await page.locator("h1:visible").allTextContents()).toEqual(["d"]);
    await page.locator("article:visible").getByText("Console").click();
    expect(await page.locator("pre:visible").innerText()).toBe("$ probe\npanic: kfree\n");
    expect(trouble).toEqual([]);
  });

  test("the picture tells shared, wrongly writable and new frames apart, and a diff is split by file", async () => {
    const entry = (address, frame, writable) => ({
      address,
      frame,
      flags: writable ? "VRWU" : "VRU + bit 8",
      writable,
    });
    const moment = (title, ...lists) => ({ title, processes: lists.map((pages, n) => ({ name: `p${n}`, pages })) });
    const parent = [entry(0x1000, 0x81000, false), entry(0x2000, 0x82000, true)];
    const moments = [
      moment("after fork", parent, [entry(0x1000, 0x81000, false), entry(0x2000, 0x82000, false)]),
      moment("after a store", parent, [entry(0x1000, 0x83000, true), entry(0x2000, undefined, false)]),
    ];
    const diff = "--- a/a.c\n+++ b/a.c\n@@ -1,2 +1 @@\n--- x\n y\n--- /dev/null\n+++ b/b.c\n@@ -0,0 +1 @@\n+z\n";
    const locations = [{ file: "b.c", line: 1 }];
    const { page } = await open([
      result({ fork: [check("a", "fail", 0, 1, { evidence: [{ kind: "pages", moments }], locations })] }, { diff }),
    ]);
    const frames = await page
      .locator(".frame")
      .evaluateAll((all) => all.map((each) => `${each.textContent.trim()} ${each.classList[1]}`));
    expect(frames).toEqual(["0x81000 shared", "0x82000 clash", "0x81000 private", "0x83000 fresh", "0x82000 private"]);
    expect(await page.locator(".link").count()).toBe(7);
    expect(await page.locator(".file summary").allInnerTexts()).toEqual([
      "a.c +0 \u22121",
      "b.c +1 \u22120 a failure points here",
    ]);
    expect(await page.locator(".blamed:visible").allTextContents()).toEqual(["+z\n"]);
  });

  test("a submission's text adds no element or attribute, and runs nothing", async () => {
    const text = `"'></pre></title></svg><script>alert(1)</script><img src=x onerror=alert(1)> ##[x] &lt;`;
    const shapeOf = ({ page }) =>
      page.locator("*").evaluateAll((all) => all.map((each) => [each.tagName, each.getAttributeNames()]));
    const hostile = await open(resultsQuoting(text));
    expect(await shapeOf(hostile)).toEqual(await shapeOf(await open(resultsQuoting("word"))));
    expect(await hostile.page.locator("#s1 h1").textContent()).toBe(text.replace("##[", "## ["));
    expect(hostile.trouble).toEqual([]);
  });
});
