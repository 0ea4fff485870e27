/** Which autograde.yaml is used, how it joins the flags, and when it is not trusted. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadSettings } from "../../../harness/config/settings.ts";
import { folderWith } from "../../support/command.ts";

/** With no `named` submission, the working folder is graded. */
function load(root, { from = "", named, flags = {} } = {}) {
  const workingFolder = join(root, from);
  const submissions = [named === undefined ? workingFolder : join(root, named)];
  return loadSettings(flags, { workingFolder, submissions, named: named !== undefined });
}

test("the nearest file is found from below, its paths start at its folder, and a flag wins", async () => {
  const root = folderWith({
    "autograde.yaml": "base: starter\nassignment: lab.yaml\nearlier: p2\nseed: 5\npoints: { top/atomic-read: 0 }",
    "zips/a.zip": "",
  });
  expect((await load(root, { from: "zips", named: "zips/a.zip", flags: { seed: 0 } })).settings).toEqual({
    base: join(root, "starter"),
    assignment: join(root, "lab.yaml"),
    earlier: join(root, "p2"),
    seed: 0,
    points: { "top/atomic-read": 0 },
  });
  expect((await load(root, { named: "zips/a.zip", flags: { config: false } })).settings).toEqual({});
});

test.each(["practice", "https://example.org/xv6.git#v1", "git@example.org:xv6.git"])("%s is no path", async (base) => {
  const root = folderWith({ "autograde.yaml": `base: "${base}"\nassignment: os-p3` });
  expect((await load(root, { named: "a.zip" })).settings).toEqual({ base, assignment: "os-p3" });
});

test.each([
  ["a byte-order mark and CRLF", Buffer.from("\ufeffseed: 7\r\nbase: practice\r\n")],
  ["UTF-16", Buffer.from("\ufeffseed: 7\r\nbase: practice\r\n", "utf16le")],
  ["a comment in a code page", Buffer.from("# \xd3\xe1\xc7\xe3\nseed: 7\nbase: practice\n", "latin1")],
])("a file with %s reads as a clean one", async (_name, bytes) => {
  const root = folderWith({ "autograde.yaml": bytes });
  expect((await load(root, { named: "a.zip" })).settings).toEqual({ seed: 7, base: "practice" });
});

test("weights for one assignment are not forced on another, and a warning says so", async () => {
  const root = folderWith({ "autograde.yaml": "seed: 2\npoints: { top/atomic-read: 0 }" });
  const under = (assignment) => load(root, { named: "a.zip", flags: { assignment } });
  expect(await under("os-p3")).toMatchObject({ settings: { points: { "top/atomic-read": 0 } }, warnings: [] });
  const other = await under("mit-cow");
  expect([other.settings, other.warnings]).toEqual([
    { seed: 2, assignment: "mit-cow" },
    [expect.stringContaining("`points`")],
  ]);
});

test("a mistake is placed, and a misspelt key gets a suggestion", async () => {
  const root = folderWith({ "autograde.yaml": "seed: 1\nasignment: os-p3\n" });
  await expect(load(root, { named: "a.zip" })).rejects.toThrow(/autograde\.yaml:2:1: .*Did you mean `assignment`/);
});

test("a file inside a submission that was named is ignored, even from inside it", async () => {
  const root = folderWith({ "autograde.yaml": "seed: 2", "work/autograde.yaml": "seed: 3\nbuild: make" });
  const { settings, warnings } = await load(root, { from: "work", named: "work" });
  expect(settings).toEqual({ seed: 2 });
  expect(warnings).toEqual(["autograde.yaml is ignored, because it lies inside the submission."]);
});

test("a checkout's own file may set what runs no code, and what it set is told", async () => {
  const root = folderWith({ "autograde.yaml": "base: practice\nonly: [top]" });
  expect(await load(root)).toMatchObject({ settings: { only: ["top"] }, fromCheckout: ["base", "only"] });
});

test.each([
  ["build: make", /runs the submission's Makefile/],
  ["assignment: mine.yaml", /could run code on this machine/],
  ["overrides: full-marks.yaml", /for staff to give/],
])("`%s` in a student's reach needs --config", async (line, reason) => {
  const root = folderWith({ "autograde.yaml": line, ".git/HEAD": "", "xv6/Makefile": "" });
  await expect(load(root)).rejects.toThrow(reason);
  await expect(load(root, { from: "xv6" })).rejects.toThrow(reason);
  await expect(load(root, { named: "xv6" })).rejects.toThrow(reason);
  const { settings } = await load(root, { flags: { config: "autograde.yaml" } });
  expect(Object.keys(settings)).toEqual([line.split(":")[0]]);
});
