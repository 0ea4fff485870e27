/** `autograde parse-top`: shows how captured output of `top` is read. */
import { createReadStream } from "node:fs";
import type { Command } from "commander";
import { messageOf, SetupError } from "../errors.ts";
import { print, warn } from "./terminal.ts";

const MAX_CAPTURE_MIB = 64;

export function register(program: Command): void {
  program
    .command("parse-top")
    .description("print, as JSON, the figures that are read from captured output of top")
    .argument("<file>", "the console's output, escape sequences and all; - for standard input")
    .action(parseTopFile);
}

async function parseTopFile(path: string): Promise<void> {
  const { parseTop } = await import("../../rubrics/os-p3/top/reader/index.ts");
  const { processes, ...figures } = parseTop(decode(await readCapture(path)));
  if (processes.length === 0 && Object.values(figures).every((figure) => figure === null)) {
    warn(`${path} holds no memory figure and no process table that can be read.`);
  }
  print(`${JSON.stringify({ ...figures, processes }, null, 2)}\n`);
}

async function readCapture(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (size > MAX_CAPTURE_MIB * 2 ** 20) throw new Error(`it is larger than ${MAX_CAPTURE_MIB} MiB`);
      chunks.push(chunk);
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === "ENOENT" ? "there is no such file" : code === "EISDIR" ? "it is a folder" : messageOf(error);
    throw new SetupError(`Cannot read the capture ${path}: ${cause}.`, { cause: error });
  }
  return Buffer.concat(chunks);
}

/** PowerShell redirects to UTF-16. Line ends stay as they are, since a carriage return moves the cursor. */
function decode(bytes: Buffer): string {
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
}
