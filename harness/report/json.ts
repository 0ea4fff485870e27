/** The results as one JSON document. */
import { RESULT_SCHEMA, type Result, type ResultDocument } from "../result.ts";
import { inertJson } from "./plain-text.ts";

/** The document a result at a time, so that a class's is never whole in memory. */
export function* jsonPieces(results: readonly Result[]): Generator<string> {
  const empty: ResultDocument = { schema: RESULT_SCHEMA, results: [] };
  const [head, tail] = inertJson(empty).split("[]");
  yield `${head}[`;
  for (const [index, result] of results.entries()) {
    yield `${index === 0 ? "" : ","}${`\n${inertJson(result).trimEnd()}`.replaceAll("\n", "\n    ")}`;
  }
  yield `${results.length === 0 ? "" : "\n  "}]${tail}`;
}
