/** The shape of an assignment's YAML file. `schemas/assignment.schema.json` is made from it, for editors. */
import * as z from "zod";
import { stepSchema } from "./steps/schema.ts";

const text = z.string().trim().min(1, "must not be empty");
const id = z.string().regex(/^[A-Za-z0-9][\w-]*$/, "use letters, digits and dashes, such as two-thirds");

const machine = z
  .strictObject({
    harts: z.int().min(1).max(8).optional().describe("Default: the Makefile's CPUS."),
    fpuOn: z.boolean().optional().describe("Start the harts with the floating-point unit on. Default false."),
  })
  .describe("Each different setting takes a boot of its own.");

const limits = z.strictObject({
  guestSeconds: z.number().positive().optional().describe("Guest time, at 100 million instructions a second."),
  outputBytes: z
    .int()
    .positive()
    .optional()
    .describe("What processes may write. The console, with the kernel's messages, gets 16 times that."),
});

const visibility = z
  .enum(["visible", "hidden", "after_due_date", "after_published"])
  .describe("Whether students see the check. Default visible.");

/** Set for a whole assignment or a rubric, they are the defaults of its checks. */
const inherited = { machine: machine.optional(), limits: limits.optional(), visibility: visibility.optional() };

const archivesOnly = z.boolean().optional().describe("For a folder or a patch, leave it out of the maximum.");
const probes = z.array(text.regex(/\.c$/, "a probe is a .c file")).optional();

const checkSchema = z
  .strictObject({
    id,
    title: text.optional().describe("What holds when the check passes. Default: the id."),
    points: z.number().nonnegative().describe("0 makes the check advice."),
    hint: text.optional().describe("Shown when the check does not pass."),
    needs: z.array(text).optional().describe("Checks, as `check` or `rubric/check`, without which this is skipped."),
    onRequest: z.boolean().optional().describe("Run only when --only names it or its rubric, or `points` scores it."),
    archivesOnly,
    ...inherited,
    probes: probes.describe("Freestanding C programs to put on the disk, by their paths from this file."),
    programs: z.array(text).optional().describe("The tree's programs that it needs, besides those that it types."),
    steps: z.array(stepSchema).min(1).optional().describe("What to do and what to expect, in order."),
    partialCredit: z.boolean().optional().describe("Each expectation among the steps earns its share of the points."),
    check: text
      .regex(/^[^#]+\.m?[jt]s#[\w$]+$/, "expected FILE#EXPORT, such as checks/fork.ts#twoThirds")
      .optional()
      .describe("A check written in TypeScript, as FILE#EXPORT."),
    use: text
      .regex(/^[\w-]+\/[\w-]+\/[\w-]+$/, "expected assignment/rubric/check, such as os-p3/cow-fork/shares-frames")
      .optional()
      .describe("A bundled assignment's check to run here, as assignment/rubric/check."),
    with: z.record(z.string(), z.unknown()).optional().describe("Options for a TypeScript check."),
  })
  .superRefine((check, context) => {
    const reject = (message: string, ...path: string[]): void => context.addIssue({ code: "custom", message, path });
    const [body, second] = (["steps", "check", "use"] as const).filter((key) => check[key] !== undefined);
    if (!body) reject("a check needs `steps`, `check` or `use`");
    else if (second) reject(`cannot stand beside \`${body}\``, second);
    else if (body === "steps" && check.with) reject("only a TypeScript check takes options", "with");
    else if (body !== "steps" && check.partialCredit) reject("applies to `steps` alone", "partialCredit");
  });

const rubricSchema = z.strictObject({
  id,
  title: text.optional().describe("Default: the id."),
  archivesOnly,
  ...inherited,
  checks: z.array(checkSchema).min(1),
});

export const assignmentSchema = z
  .strictObject({
    version: z.literal(1).optional().describe("The version of this file's format."),
    id: id.describe("The assignment's name in results."),
    title: text.optional(),
    ...inherited,
    probes: probes.describe("Probes for every check, by their paths from this file."),
    restore: z
      .array(text)
      .optional()
      .describe("Files and folders that are taken from the base, whatever the student sent."),
    rubrics: z.array(rubricSchema).min(1),
  })
  .meta({ title: "autograde assignment" });

export type AssignmentFile = z.infer<typeof assignmentSchema>;
export type CheckEntry = z.infer<typeof checkSchema>;
export type MachineSettings = z.infer<typeof machine>;
export type GuestLimits = z.infer<typeof limits>;
