/** What must hold of a result that is read back from a file before reports rely on it. Other fields pass through. */
import * as z from "zod";

const points = { score: z.number(), maxScore: z.number() };

const checkShape = z.looseObject({
  id: z.string(),
  title: z.string(),
  status: z.enum(["pass", "partial", "fail", "skipped", "review", "error"]),
  ...points,
  message: z.string(),
  visibility: z.enum(["visible", "hidden", "after_due_date", "after_published"]),
});

export const resultShape = z.looseObject({
  submission: z.string(),
  students: z.array(z.string()),
  status: z.enum(["graded", "build-failed", "rejected", "error"]),
  ...points,
  seed: z.number(),
  notes: z.array(z.string()),
  rubrics: z.array(z.looseObject({ id: z.string(), title: z.string(), ...points, checks: z.array(checkShape) })),
  assignment: z.string(),
});
