/** What becomes of a submission that cannot be read, built or booted, that edits a test, or that leans on the FPU. */
import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { errorResult } from "../../../harness/grade/index.ts";
import { folderWith, writeFiles } from "../../support/command.ts";
import { BASE, baseFile, fixture, gradeWith, statusesOf } from "./grading.ts";

function assignment(top = "") {
  const yaml = `id: lab
${top}
rubrics:
  - id: r
    machine: { harts: 1 }
    checks:
      - { id: echo, points: 1, steps: [{ run: echo hi }, { expect: hi }] }
      - { id: ls, points: 1, steps: [{ run: ls }, { expect: README }] }
      - { id: sent, points: 1, check: "${fixture("checks.ts")}#returns", with: { verdict: { status: pass, message: Sent. } } }
      - { id: packed, points: 1, check: "${fixture("checks.ts")}#returns", archivesOnly: true }
`;
  return join(folderWith({ "lab.yaml": yaml }), "lab.yaml");
}

const mainWith = (code) => ({
  "kernel/main.c": baseFile("kernel/main.c").replace("  kalloc_init();", `  ${code}\n$&`),
});

test("a kernel that does not build is still judged by the checks that need none", async () => {
  const result = await gradeWith(assignment(), folderWith(mainWith("void from_phase_two(void); from_phase_two();")));
  expect(result).toMatchObject({ status: "build-failed", score: 1, maxScore: 3 });
  expect(result.message).toMatch(/from_phase_two.*--earlier/s);
  expect(statusesOf(result)).toEqual({ "r/echo": "skipped", "r/ls": "skipped", "r/sent": "pass" });
});

test("a broken program costs only the check that runs it", async () => {
  const result = await gradeWith(assignment(), folderWith({ "user/echo.c": "int main(void) { return missing; }\n" }));
  expect(statusesOf(result)).toEqual({ "r/echo": "fail", "r/ls": "pass", "r/sent": "pass" });
  expect(result.checks["r/echo"].locations[0]).toMatchObject({ file: "user/echo.c", line: 1 });
});

test("a kernel that does not boot fails each check, with its console, and the student's own line first", async () => {
  const result = await gradeWith(assignment(), folderWith(mainWith("void kfree(void *); kfree((void *)1);")));
  expect(statusesOf(result)).toEqual({ "r/echo": "fail", "r/ls": "fail", "r/sent": "pass" });
  expect(result.checks["r/ls"].message).toMatch(/did not reach the shell's prompt.*in kfree/s);
  expect(result.checks["r/ls"].locations.slice(0, 2)).toMatchObject([
    { file: "kernel/main.c" },
    { file: "kernel/kalloc.c" },
  ]);
  expect(result.checks["r/ls"].transcript).toContain("practice kernel");
});

test("an archive that cannot be read is rejected, out of an archive's maximum", async () => {
  const name = "OS_P3_9931001_9931002.zip";
  const result = await gradeWith(assignment(), join(folderWith({ [name]: "not a zip" }), name));
  expect(result).toMatchObject({
    submission: name,
    students: ["9931001", "9931002"],
    status: "rejected",
    score: 0,
    maxScore: 4,
  });
  expect(new Set(Object.values(statusesOf(result)))).toEqual(new Set(["skipped"]));
});

test("in a lost job, every check is our error", async () => {
  const result = await errorResult(BASE, { assignment: assignment(), name: "lost", students: ["1"] }, "It was lost.");
  expect(result).toMatchObject({ submission: "lost", students: ["1"], status: "error", message: "It was lost." });
  expect(result.rubrics[0].checks.map(({ status }) => status)).toEqual(["error", "error", "error"]);
});

describe("a protected file", () => {
  const restoring = () => assignment("restore: [user/echo.c]");

  test("is taken from the base, and the diff still shows the student's", async () => {
    const result = await gradeWith(
      restoring(),
      folderWith({ "user/echo.c": "int main(void) { return 0; } // mine\n" }),
    );
    expect(result.checks["r/echo"].status).toBe("pass");
    expect(result.notes).toContain("user/echo.c was restored from the base.");
    expect(result.diff).toContain("// mine");
  });

  test("earns no points unseen when there is no base", async () => {
    const result = await gradeWith(restoring(), BASE, { base: undefined });
    expect(statusesOf(result)).toEqual({ "r/echo": "review", "r/ls": "pass", "r/sent": "pass" });
  });

  test("earns no points unseen when the Makefile makes its program from another file", async () => {
    const tree = folderWith();
    cpSync(BASE, tree, { recursive: true });
    writeFiles(tree, {
      Makefile: `${baseFile("Makefile")}\n$U/_echo: $U/fake.o $(ULIB) $U/user.ld\n\t$(LD) -T $U/user.ld -o $@ $U/fake.o $(ULIB)\n`,
      "user/fake.c": '#include "user/user.h"\nint main(void) { printf("hi\\n"); return 0; }\n',
    });
    const { status, message } = (await gradeWith(restoring(), tree)).checks["r/echo"];
    expect([status, message]).toEqual(["review", expect.stringContaining("user/fake.c")]);
  });

  test("that the base lacks is a mistake in the set-up", async () => {
    await expect(gradeWith(assignment("restore: [user/gone.c]"))).rejects.toThrow(
      /lab\.yaml:2:11: user\/gone\.c is to be restored/,
    );
  });
});

describe("floating point", () => {
  const echo = {
    "user/echo.c": baseFile("user/echo.c").replace(
      "  const char",
      '  asm volatile(".4byte 0xf2000053"); // fmv.d.x f0, zero\n$&',
    ),
  };
  const switchedOn = {
    "kernel/main.c": baseFile("kernel/main.c").replace(
      "  trap_init_hart();",
      '$&\n  asm volatile("csrs sstatus, %0" ::"r"(1 << 13));',
    ),
  };

  test.each([
    ["traps by default", "", echo, "fail", false],
    ["works under fpuOn, with a note", "machine: { fpuOn: true }", echo, "pass", true],
    [
      "gets no note when the kernel switches the unit on",
      "machine: { fpuOn: true }",
      { ...echo, ...switchedOn },
      "pass",
      false,
    ],
    [
      "gets no note when unused",
      "machine: { fpuOn: true }",
      { "user/echo.c": `${baseFile("user/echo.c")}\n// x\n` },
      "pass",
      false,
    ],
  ])("%s", async (_name, top, files, status, noted) => {
    const result = await gradeWith(assignment(top), folderWith(files));
    expect([result.checks["r/echo"].status, result.notes.join().includes("FPU")]).toEqual([status, noted]);
  });
});
