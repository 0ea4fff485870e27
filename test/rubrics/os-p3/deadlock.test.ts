import { expect, test } from "vitest";
import { GuestFailure } from "../../../harness/index.ts";
import { despiteDeadlock } from "../../../rubrics/os-p3/deadlock.ts";

/** Plays a scenario whose attempts fail in these ways, one after another, and then succeed. */
function play(...kinds) {
  const seen = { notes: [], retimings: 0 };
  const context = { guest: { retime: () => seen.retimings++ }, note: (text) => seen.notes.push(text) };
  const outcome = despiteDeadlock(context, () => {
    const kind = kinds[seen.retimings];
    if (kind) throw new GuestFailure(kind, `${kind} in attempt ${seen.retimings + 1}`);
    return "verdict";
  });
  return { outcome, ...seen };
}

test("a scenario that gets through is played once", () => {
  expect(play()).toEqual({ outcome: "verdict", notes: [], retimings: 0 });
});

test("a deadlock that other timing avoids is a note", () => {
  expect(play("deadlock", "deadlock")).toEqual({
    outcome: "verdict",
    notes: [expect.stringMatching(/cost no points\.\ndeadlock in attempt 1$/)],
    retimings: 2,
  });
});

test("a deadlock that comes every time, and any other failure, stand", () => {
  expect(() => play("deadlock", "deadlock", "deadlock")).toThrow("deadlock in attempt 3");
  expect(() => play("hang")).toThrow("hang in attempt 1");
  expect(() => play("deadlock", "panic")).toThrow("panic in attempt 2");
});
