/** The shapes of `autograde.yaml` and of the overrides file. `schemas/` holds them as JSON Schema, for editors. */
import * as z from "zod";
import { MAX_HOST_SECONDS, MAX_SEED } from "./limits.ts";

const version = z.literal(1).optional().describe("The version of this file's format.");
const text = z.string().trim().min(1);
const checkId = z.string().regex(/^[^/\s]+\/[^/\s]+$/, "expected rubric/check, such as cow-fork/two-thirds");

export const configSchema = z
  .strictObject({
    version,
    base: text.optional().describe("The starter tree: a folder, an archive, a git URL[#revision], or `practice`."),
    assignment: text.optional().describe("A bundled assignment's name, or a YAML file. Default os-p3."),
    points: z
      .record(checkId, z.number().nonnegative())
      .nullish()
      .describe("Points by rubric/check, in place of the assignment's own. 0 makes a check advice."),
    only: z.array(text).min(1).optional().describe("The rubrics and rubric/checks to run."),
    seed: z.int().min(0).max(MAX_SEED).optional().describe("Decides sizes, patterns and interleavings. Default 1."),
    earlier: text.optional().describe("A folder of earlier submissions, laid between the base and each new one."),
    overrides: text.optional().describe("A YAML file in which staff settle reviews and override checks."),
    hostSeconds: z.number().positive().max(MAX_HOST_SECONDS).optional().describe("Host time that one check may take."),
    build: z.enum(["read", "make"]).optional().describe("`make` runs the tree's Makefile, and needs --config."),
  })
  .nullable()
  .meta({ title: "autograde.yaml" });

export type Config = NonNullable<z.infer<typeof configSchema>>;

const overrideSchema = z
  .strictObject({
    student: z.union([text, z.int().nonnegative()]).optional().describe("A student's id. It covers their group."),
    submission: text.optional().describe("A submission's name, as the reports show it."),
    check: checkId.describe("The check, as rubric/check."),
    score: z.number().nonnegative().describe("The points to give."),
    reason: text.describe("Why. It is shown in the reports."),
  })
  .refine((entry) => (entry.student === undefined) !== (entry.submission === undefined), {
    message: "give either `student` or `submission`",
  });

export type Override = z.infer<typeof overrideSchema>;

export const overridesSchema = z
  .strictObject({ version, overrides: z.array(overrideSchema).nullish() })
  .nullable()
  .meta({ title: "autograde overrides" });
