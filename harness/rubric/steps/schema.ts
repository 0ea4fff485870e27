/** The shape of a step: one verb, and the settings that this verb takes. */
import * as z from "zod";
import { messageOf } from "../../errors.ts";
import { KEY_NAMES } from "./keys.ts";

const text = z.string().min(1, "must not be empty");
const line = text.regex(/^[^\n]*$/, "must be one line");
const name = z.string().regex(/^[A-Za-z][\w-]*$/, "use letters, digits and dashes");
const pattern = text.superRefine((source, context) => {
  try {
    new RegExp(source);
  } catch (error) {
    context.addIssue({ code: "custom", message: messageOf(error) });
  }
});

const TOLERANCE = "expected an amount, or a share like 5%";

const fields = z.strictObject({
  run: line.optional().describe("Type a command line, and wait for the next prompt."),
  start: line.optional().describe("Type a command line, and go on while it runs."),
  type: text.optional().describe("Type this text, with no Enter."),
  key: z.enum(KEY_NAMES).optional().describe("Press a key."),
  wait: z
    .union([z.number().positive(), z.literal("prompt")], "expected guest seconds, or `prompt`")
    .optional()
    .describe("Let this many guest seconds pass, or wait for the prompt."),
  observe: name.optional().describe("Keep an observation of the machine, under the name in `as`."),
  expect: text.optional().describe("The command prints this text, after what earlier steps found."),
  match: pattern.optional().describe("As `expect`, for a regular expression."),
  forbid: pattern.optional().describe("Nothing that the command has printed matches this regular expression."),
  capture: pattern.optional().describe("As `match`, and keep the number in its first group under the name in `as`."),
  compare: name.optional().describe("This kept number or observation agrees with the one in `with`."),
  tap: z.int().positive().optional().describe("The command prints TAP with this many tests, and all pass."),
  exit: z
    .union([z.int(), z.enum(["nonzero", "killed"])], "expected a status, `nonzero` or `killed`")
    .optional()
    .describe("How the command ends."),
  as: name.optional().describe("The name to keep the number under."),
  with: z.union([name, z.number()], "expected a name or a number").optional().describe("What to compare with."),
  scale: z.number().positive().optional().describe("What the compared number is multiplied by first."),
  tolerance: z
    .union([z.number().nonnegative(), z.string().regex(/^\d+(\.\d+)? ?%$/, TOLERANCE)], TOLERANCE)
    .optional()
    .describe("How far the two may differ: an amount, or a share of `with` such as 5%. Default 0."),
  in: z.enum(["output", "console"]).optional().describe("`console` includes the echo and what the kernel prints."),
  within: z.number().positive().optional().describe("The guest seconds that the step may take."),
  weight: z.number().positive().optional().describe("Its share under `partialCredit`. Default 1."),
  hint: text.optional().describe("Shown, in place of the check's, when this step fails."),
});

export type Step = z.infer<typeof fields>;

const JUDGED = ["weight", "hint"] as const;

/** The settings that each verb takes. `as` and `with` are required where they are allowed. */
const VERBS = {
  run: ["within"],
  start: [],
  type: [],
  key: [],
  wait: ["within"],
  observe: ["as"],
  expect: ["in", "within", ...JUDGED],
  match: ["in", "within", ...JUDGED],
  forbid: ["in", ...JUDGED],
  capture: ["as", "in", "within", ...JUDGED],
  compare: ["with", "scale", "tolerance", ...JUDGED],
  tap: ["within", ...JUDGED],
  exit: ["within", ...JUDGED],
} as const satisfies Partial<Record<keyof Step, readonly (keyof Step)[]>>;

export const stepSchema = fields.superRefine((step, context) => {
  const reject = (message: string, ...path: string[]): void => context.addIssue({ code: "custom", message, path });
  const keys = Object.keys(step);
  const [verb, second] = keys.filter((key) => key in VERBS) as (keyof typeof VERBS)[];
  if (!verb) return reject(`a step needs one of: ${Object.keys(VERBS).join(", ")}`);
  if (second) return reject(`cannot share a step with \`${verb}\`; begin a new step with "- "`, second);
  const allowed: readonly string[] = VERBS[verb];
  for (const key of keys) if (key !== verb && !allowed.includes(key)) reject(`does not apply to \`${verb}\``, key);
  for (const key of ["as", "with"]) if (allowed.includes(key) && !(key in step)) reject(`needs \`${key}\``, verb);
});
