import { expect, test } from "vitest";
import { outcomeOfError } from "../../../harness/grade/outcome.ts";
import { GuestFailure } from "../../../harness/index.ts";

test("a deadlock gets advice on lock order, and any other failure leaves the hint to the check", () => {
  expect(outcomeOfError(new GuestFailure("deadlock", "stuck")).hint).toContain("same order");
  expect(outcomeOfError(new GuestFailure("hang", "stuck"))).toEqual({
    status: "fail",
    message: "stuck",
    locations: [],
  });
});
