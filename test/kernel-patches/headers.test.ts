/** The sets are complete, and their headers name real checks. */
import { expect, test } from "vitest";
import { BY_DEFAULT, mutants, ON_REQUEST, variants } from "./patches.ts";

const CHECKS = [...BY_DEFAULT, ...ON_REQUEST];

test("the mutants fail every check between them, and name no other", () => {
  const named = new Set(mutants.flatMap(({ fails }) => Object.keys(fails)));
  expect([...named].sort()).toEqual([...CHECKS].sort());
});

test("every mutant fails a check, and no variant does", () => {
  const failsNothing = ({ fails }) => Object.keys(fails).length === 0;
  expect(mutants.filter(failsNothing)).toEqual([]);
  expect(variants.filter(failsNothing)).toEqual(variants);
});

test("only checks that wait for a request are requested", () => {
  const requested = [...variants, ...mutants].flatMap(({ alsoPasses }) => alsoPasses);
  expect(requested.filter((id) => !ON_REQUEST.includes(id))).toEqual([]);
});
