/** JUnit XML: a suite for each rubric of each submission, and a case for each check. */
import type { CheckResult, Result, RubricResult } from "../result.ts";
import { type Markup, markup } from "./markup.ts";
import { defuseCommands, oneLine, shorten } from "./plain-text.ts";
import { checkTally, earnedText, isAdvice, rubricsOf, rubricTally, scoreText, totalText } from "./scores.ts";
import { checkText, firstLine, STATUS_HEADLINES, statusExplanation } from "./wording.ts";

const SUMMARY_LENGTH = 300;

type Outcome = "failure" | "error" | "skipped";

interface Case {
  name: string;
  /** Absent for a pass. */
  outcome?: Outcome;
  type: string;
  summary: string;
  text: string;
}

interface Suite {
  name: string;
  properties: Record<string, string | number>;
  cases: Case[];
}

export function formatJunit(results: readonly Result[]): string {
  const suites = results.flatMap((result) =>
    [...statusSuite(result), ...rubricsOf(result).map(rubricSuite)].map((suite) => ({
      ...suite,
      name: results.length > 1 ? `${result.submission}: ${suite.name}` : suite.name,
      properties: {
        submission: result.submission,
        students: result.students.join(" "),
        total: totalText(result),
        ...suite.properties,
      },
    })),
  );
  const document = markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="autograde" ${counts(suites.flatMap((suite) => suite.cases))}>
${suites.map(suiteXml)}</testsuites>
`;
  return defuseCommands(document.source);
}

/** Skipped cases fail no CI job, so a submission that was not graded gets a failing case of its own. */
function statusSuite(result: Result): Suite[] {
  const { status } = result;
  if (status === "graded") return [];
  const outcome = status === "error" ? "error" : "failure";
  const text = statusExplanation(result).join("\n");
  const only: Case = { name: status, outcome, type: status, summary: STATUS_HEADLINES[status], text };
  return [{ name: "autograde", properties: {}, cases: [only] }];
}

function rubricSuite(rubric: RubricResult): Suite {
  const properties = { score: earnedText(rubricTally(rubric)), maxScore: rubric.maxScore };
  return { name: rubric.id, properties, cases: rubric.checks.map(checkCase) };
}

function checkCase(check: CheckResult): Case {
  const summary = `${check.status} (${scoreText(checkTally(check))}): ${firstLine(check.message)}`;
  return { name: check.id, outcome: outcomeOf(check), type: check.status, summary, text: checkText(check) };
}

function outcomeOf(check: CheckResult): Outcome | undefined {
  if (check.status === "pass") return undefined;
  if (isAdvice(check) || check.status === "skipped" || check.status === "review") return "skipped";
  return check.status === "error" ? "error" : "failure";
}

function counts(cases: readonly Case[]): Markup {
  const count = (outcome: Outcome): number => cases.filter((each) => each.outcome === outcome).length;
  return markup`tests="${cases.length}" failures="${count("failure")}" errors="${count("error")}" skipped="${count("skipped")}"`;
}

function suiteXml({ name, properties, cases }: Suite): Markup {
  const list = Object.entries(properties).map(
    ([key, value]) => markup`      <property name="${key}" value="${oneLine(String(value))}"/>\n`,
  );
  return markup`  <testsuite name="${oneLine(name)}" ${counts(cases)}>
    <properties>
${list}    </properties>
${cases.map((each) => caseXml(each, name))}  </testsuite>
`;
}

function caseXml({ name, outcome, type, summary, text }: Case, suite: string): Markup {
  const kind = outcome !== "skipped" && markup` type="${type}"`;
  const body = outcome
    ? markup`<${outcome} message="${shorten(oneLine(summary), SUMMARY_LENGTH)}"${kind}>${text}</${outcome}>`
    : markup`<system-out>${text}</system-out>`;
  return markup`    <testcase classname="${oneLine(suite)}" name="${oneLine(name)}">
      ${body}
    </testcase>
`;
}
