/** Nothing that a student reads depends on a check that is withheld. */
import { describe, expect, test } from "vitest";
import { htmlPieces } from "../../../harness/report/html/index.ts";
import { FORMATS, forStudents, githubAnnotations, githubSummary } from "../../../harness/report/index.ts";
import { check, result } from "../../support/results.ts";
import { render } from "./readers.ts";

function withSecret(visibility, status, score) {
  const words = { title: "secret title", message: `secret ${status}`, hint: "secret hint", transcript: "secret text" };
  const waiting = { message: "Not run, because it needs fork/secret-one, which failed." };
  return result(
    {
      fork: [
        check("secret-one", status, score, 7, { visibility, ...words }),
        check("open", "fail", 0, 5),
        check("later", "skipped", 0, 1, waiting),
      ],
      "secret-rubric": [check("secret-two", status, score, 7, { visibility, ...words })],
    },
    { notes: ["fork/secret-one was slow."], timing: { "fork/secret-one": score } },
  );
}

async function seenByStudents(full) {
  const shown = forStudents(full);
  const formats = FORMATS.filter((format) => format !== "gradescope");
  const outputs = await Promise.all(formats.map((format) => render(format, [shown], { verbose: true })));
  const { tests, ...gradescope } = JSON.parse(await render("gradescope", [full]));
  const visibleTests = tests.filter(({ visibility }) => visibility === "visible");
  const github = [[full], [full, full]].flatMap((results) => [githubSummary(results), githubAnnotations(results)]);
  return [...outputs, ...github, [...htmlPieces([shown])].join(""), JSON.stringify([gradescope, visibleTests])];
}

describe.each(["hidden", "after_due_date", "after_published"])("a check that is %s", (visibility) => {
  test("is named in no output, and changes none", async () => {
    const passed = await seenByStudents(withSecret(visibility, "pass", 7));
    expect(passed.join()).toContain("fork/open");
    expect(passed.join()).not.toMatch(/secret/i);
    for (const status of ["fail", "review", "error"]) {
      expect(await seenByStudents(withSecret(visibility, status, 0))).toEqual(passed);
    }
  });

  test("reaches Gradescope with its points and its mark", async () => {
    const { tests } = JSON.parse(await render("gradescope", [withSecret(visibility, "pass", 7)]));
    const secrets = tests.filter(({ name }) => name.includes("secret"));
    expect(secrets.map((each) => [each.score, each.visibility])).toEqual([
      [7, visibility],
      [7, visibility],
    ]);
  });
});

test("a student's totals count the visible checks alone", () => {
  expect(forStudents(withSecret("hidden", "pass", 7))).toMatchObject({
    score: 0,
    maxScore: 6,
    rubrics: [{ maxScore: 6 }],
  });
});
