/** Reads a YAML file that a person wrote, and reports each mistake in it with its file, line and column. */
import { readFile } from "node:fs/promises";
import { isAbsolute, relative } from "node:path";
import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
} from "yaml";
import type * as z from "zod";
import { messageOf, SetupError } from "../errors.ts";
import { decodeText } from "../text.ts";
import { meantValue, withoutLitter } from "./spelling.ts";
import { didYouMean } from "./suggest.ts";

const MISTAKES_SHOWN = 10;
/** A value takes two at most, as when `needs: 1` becomes a list, and its item text. */
const MENDING_ROUNDS = 4;

const SYNTAX_WORDS: Partial<Record<ErrorCode, string>> = {
  MULTIPLE_DOCS: "The file must hold one YAML document",
  BLOCK_AS_IMPLICIT_KEY: "The indentation is uneven, or text that holds a colon is not in quotes",
};

type Fields = Record<PropertyKey, unknown> | undefined;

/** Keys and indexes, from the top of the document down. */
export type YamlPath = readonly PropertyKey[];

export interface YamlFile<T> {
  value: T;
  /** `file:line:column` of the value at `path`, or of the nearest thing above it that the file has. */
  place(path: YamlPath, part?: "key" | "value"): string;
}

/** Throws a `SetupError` when the file cannot be read, is not YAML, or does not fit the schema. */
export async function readYamlFile<T>(path: string, schema: z.ZodType<T>): Promise<T> {
  return (await openYamlFile(path, schema)).value;
}

/** As `readYamlFile`, for a caller that has mistakes of its own to report. */
export async function openYamlFile<T>(path: string, schema: z.ZodType<T>): Promise<YamlFile<T>> {
  const name = shownPath(path);
  const lineCounter = new LineCounter();
  const document = parseDocument(await readDecoded(path), { lineCounter, prettyErrors: false, merge: true });
  const at = (offset: number): string => {
    const { line, col } = lineCounter.linePos(offset);
    return `${name}:${Math.max(line, 1)}:${col}`;
  };
  // One slip in YAML's syntax sets off others, so only the first says anything.
  const [syntax] = document.errors;
  if (syntax) {
    const problem = SYNTAX_WORDS[syntax.code] ?? syntax.message;
    throw new SetupError(`${at(syntax.pos[0])}: ${problem}`);
  }

  const place: YamlFile<T>["place"] = (route, part = "value") => at(nodeAt(document, route, part)?.range?.[0] ?? 0);
  const parsed = parseTolerantly(plainData(document, name), schema, document);
  if (parsed.success) return { value: parsed.data, place };
  if (document.contents === null) throw new SetupError(`${at(0)}: The file is empty`);
  // A misspelt key is also a missing one, and the spelling is what needs mending.
  const issues = parsed.error.issues.toSorted((a, b) => Number(isUnknownKey(b)) - Number(isUnknownKey(a)));
  const mistakes = issues.flatMap((issue) => describeIssue(issue, place, schema));
  const more = mistakes.length > MISTAKES_SHOWN ? [`and ${mistakes.length - MISTAKES_SHOWN} more`] : [];
  throw new SetupError([...mistakes.slice(0, MISTAKES_SHOWN), ...more].join("\n"));
}

/** Relative when the file lies below the working folder. */
export function shownPath(path: string): string {
  const route = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return route === "" || route.startsWith("..") ? path : route;
}

async function readDecoded(path: string): Promise<string> {
  try {
    return withoutLitter(decodeText(await readFile(path)));
  } catch (cause) {
    const reasons: Record<string, string> = { ENOENT: "there is no such file", EISDIR: "it is a folder" };
    const reason = reasons[(cause as NodeJS.ErrnoException).code ?? ""] ?? messageOf(cause);
    throw new SetupError(`Cannot read ${shownPath(path)}: ${reason}.`, { cause });
  }
}

function plainData(document: Document, name: string): unknown {
  try {
    return document.toJS();
  } catch (cause) {
    // An alias with no anchor, or aliases that expand without end.
    throw new SetupError(`${name}: ${messageOf(cause)}`, { cause });
  }
}

/** Mends in `data` each value whose meaning is plain, until the schema is content or nothing more can be mended. */
function parseTolerantly<T>(data: unknown, schema: z.ZodType<T>, document: Document): z.ZodSafeParseResult<T> {
  for (let round = 1; ; round++) {
    const parsed = schema.safeParse(data, { reportInput: true });
    let mended = false;
    for (const issue of round < MENDING_ROUNDS ? (parsed.error?.issues ?? []) : []) {
      const key = issue.path.at(-1);
      const node = nodeAt(document, issue.path, "value");
      const scalar = isAlias(node) ? node.resolve(document) : node;
      const meant = meantValue(issue, isScalar(scalar) ? scalar.source : undefined);
      const owner = issue.path.slice(0, -1).reduce((part, step) => (part as Fields)?.[step], data) as Fields;
      if (!meant || key === undefined || owner?.[key] !== issue.input) continue;
      if (meant.value === undefined) delete owner?.[key];
      else Object.assign(owner as object, { [key]: meant.value });
      mended = true;
    }
    if (!mended) return parsed;
  }
}

/** The node at `path`, or the nearest one above it that the file has. */
function nodeAt(document: Document, path: YamlPath, part: "key" | "value"): Node | undefined {
  let node: unknown = document.contents;
  let nearest = document.contents ?? undefined;
  for (const [depth, step] of path.entries()) {
    if (isAlias(node)) node = node.resolve(document);
    let key: unknown;
    if (isSeq(node)) node = node.items[Number(step)];
    else if (isMap(node)) {
      const pair = node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(step));
      [key, node] = [pair?.key, pair?.value];
    } else break;
    const wantsKey = part === "key" && depth === path.length - 1;
    const found = (wantsKey ? [key, node] : [node, key]).find(isNode);
    if (!found?.range) break;
    nearest = found;
  }
  return nearest;
}

function isUnknownKey(issue: z.core.$ZodIssue): boolean {
  return issue.code === "unrecognized_keys";
}

function describeIssue(issue: z.core.$ZodIssue, place: YamlFile<unknown>["place"], schema: z.ZodType): string[] {
  const field = issue.path.findLast((step) => typeof step === "string");
  const subject = field === undefined ? "" : `\`${field}\`: `;
  if (issue.code === "unrecognized_keys") {
    const known = keysAt(schema, issue.path);
    return issue.keys.map(
      (key) => `${place([...issue.path, key], "key")}: \`${key}\` is not a key here.${didYouMean(key, known)}`,
    );
  }
  if (issue.code === "invalid_key") return [`${place(issue.path, "key")}: ${subject}${issue.issues[0].message}`];
  if (issue.code !== "custom" && issue.input === undefined) return [`${place(issue.path)}: \`${field}\` is missing`];
  const problem = issue.message.replace(/^Invalid (input|option): /, "").replace("received null", "received nothing");
  return [`${place(issue.path)}: ${subject}${problem}`];
}

/** The keys that the schema allows in the mapping at `path`. */
function keysAt(schema: z.core.$ZodType | undefined, path: YamlPath): string[] {
  const definition = (schema as z.core.$ZodTypes | undefined)?._zod.def;
  const [step, ...rest] = path;
  switch (definition?.type) {
    case "object":
      return step === undefined ? Object.keys(definition.shape) : keysAt(definition.shape[String(step)], rest);
    case "array":
      return keysAt(definition.element, rest);
    case "optional":
    case "nullable":
      return keysAt(definition.innerType, path);
    default:
      return [];
  }
}
