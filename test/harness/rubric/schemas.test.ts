/** The published JSON Schemas are made here. After a change, `npx vitest run schemas -u` writes them again. */
import { expect, test } from "vitest";
import { z } from "zod";
import { configSchema, overridesSchema } from "../../../harness/config/schema.ts";
import { packagePath } from "../../../harness/package-root.ts";
import { assignmentSchema } from "../../../harness/rubric/schema.ts";

test.each([
  ["assignment", assignmentSchema],
  ["config", configSchema],
  ["overrides", overridesSchema],
])("schemas/%s.schema.json is current", async (name, schema) => {
  const json = z.toJSONSchema(schema, { io: "input", target: "draft-7", reused: "inline" });
  await expect(`${JSON.stringify(json, null, 2)}\n`).toMatchFileSnapshot(packagePath("schemas", `${name}.schema.json`));
});
