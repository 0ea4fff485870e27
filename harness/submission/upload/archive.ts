/** Opens archives of any format that is read, and closes them all afterwards. */
import { kindOf } from "../kinds.ts";
import type { Budget } from "../limits.ts";
import type { Content, Entry } from "./entry.ts";
import { formatOf, notAnArchive } from "./format.ts";

export class Archives {
  readonly #closers: (() => void)[] = [];

  /** The entries can be read until `use` has finished. */
  static async during<T>(use: (archives: Archives) => Promise<T>): Promise<T> {
    const archives = new Archives();
    try {
      return await use(archives);
    } finally {
      for (const close of archives.#closers) close();
    }
  }

  /** Undefined for a file that is no archive, and is not named as one. */
  async list(
    content: Content,
    name: string,
    budget: Budget,
    wanted = (_path: string): boolean => true,
  ): Promise<Entry[] | undefined> {
    const format = await formatOf(content, name);
    if (format === undefined && kindOf(name) === "archive") throw await notAnArchive(content, name);
    if (format === undefined) return undefined;
    budget.admitArchive(content instanceof Uint8Array ? content.length : content.size);
    const entries =
      format === "zip"
        ? await (await import("./zip.ts")).listZip(content, name, budget, (close) => this.#closers.push(close))
        : await (await import("./tar.ts")).listTar(content, { name, gzipped: format === "gzip" }, budget, wanted);
    return entries.filter(({ path }) => path !== "");
  }
}
