/** The variants and mutants, with what their headers expect. kernel-patches/README.md describes the headers. */
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

export const KERNEL_PATCHES = fileURLToPath(new URL("../../kernel-patches", import.meta.url));
export const REFERENCE = join(KERNEL_PATCHES, "reference.patch");

export const ON_REQUEST = ["hardening/races", "hardening/usertests"];

/** The checks of os-p3 on a kernel and its programs that run unasked. */
export const BY_DEFAULT = Object.entries({
  "cow-fork": ["two-thirds", "shares-frames", "cow-flag", "copy-on-write", "bad-faults", "out-of-memory", "own-test"],
  "memory-accounting": ["frees-at-zero", "no-leak", "refcount-lock"],
  top: ["total-memory", "memory-usage", "free-and-used", "mem-percent", "atomic-read"],
  hardening: ["copyout", "wait-status", "read-into-text"],
}).flatMap(([rubric, checks]) => checks.map((check) => `${rubric}/${check}`));

function readPatch(path) {
  const header = readFileSync(path, "utf8").split(/^--- /m)[0];
  const list = (label) =>
    [...header.matchAll(new RegExp(`^${label}: (.*)$`, "gm"))].flatMap((line) => line[1].split(", "));
  const fails = Object.fromEntries(
    list("Fails").map((entry) => {
      const [, id, credit = "none"] = entry.match(/^(.*?)(?: \((half|part)\))?$/);
      return [id, credit];
    }),
  );
  return { name: basename(path, ".patch"), path, fails, alsoPasses: list("Also passes") };
}

function readFolder(folder) {
  const files = readdirSync(join(KERNEL_PATCHES, folder)).sort();
  return files.map((file) => readPatch(join(KERNEL_PATCHES, folder, file)));
}

export const variants = readFolder("variants");
export const mutants = readFolder("mutants");

/** The rubric of the first check that a mutant fails, by which the mutants are split over test files. */
export function mutantsOf(rubric) {
  return mutants.filter(({ fails }) => Object.keys(fails)[0]?.startsWith(`${rubric}/`));
}
