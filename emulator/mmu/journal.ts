/** Copies of pages from before they were written, to tell afterwards whether the writes came to nothing. */
import { type Arena, PAGE_SHIFT, PAGE_SIZE, RAM } from "../layout.ts";

export type JournalState = readonly { page: number; bytes: Buffer }[] | undefined;

/** So many buffers are kept for the next time. */
const SPARE_PAGES = 64;

export class Journal {
  isOpen = false;
  private readonly pages = new Set<number>();
  /** In the order of `pages`. */
  private copies: Buffer[] = [];

  constructor(private readonly arena: Arena) {}

  open(): void {
    this.isOpen = true;
  }

  close(): void {
    this.isOpen = false;
    this.pages.clear();
    if (this.copies.length > SPARE_PAGES) this.copies.length = SPARE_PAGES;
  }

  beforeWrite(page: number): void {
    if (this.pages.has(page)) return;
    const start = RAM + (page << PAGE_SHIFT);
    this.copies[this.pages.size] ??= Buffer.allocUnsafeSlow(PAGE_SIZE);
    this.arena.bytes.copy(this.copies[this.pages.size], 0, start, start + PAGE_SIZE);
    this.pages.add(page);
  }

  /** Whether RAM is as it was when the journal was opened. */
  unchanged(): boolean {
    let index = 0;
    for (const page of this.pages) {
      const start = RAM + (page << PAGE_SHIFT);
      if (this.copies[index++].compare(this.arena.bytes, start, start + PAGE_SIZE) !== 0) return false;
    }
    return true;
  }

  save(): JournalState {
    return this.isOpen
      ? [...this.pages].map((page, index) => ({ page, bytes: Buffer.from(this.copies[index]) }))
      : undefined;
  }

  restore(state: JournalState): void {
    this.close();
    if (!state) return;
    this.open();
    for (const { page } of state) this.pages.add(page);
    this.copies = state.map(({ bytes }) => Buffer.from(bytes));
  }
}
