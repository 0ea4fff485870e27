/** The results as one JSON document. */
import { RESULT_SCHEMA, type Result, type ResultDocument } from "../result.ts";
import { inertJson } from "./plain-text.ts";

export function formatJson(results: readonly Result[]): string {
  const document: ResultDocument = { schema: RESULT_SCHEMA, results: [...results] };
  return inertJson(document);
}
