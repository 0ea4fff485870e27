/**
 * The contents of RAM at one moment. Images share the pages that they have in common.
 *
 * A free page is, as a rule, one link followed by one repeated byte. Such a page is kept in nine bytes, so the image
 * of a booted kernel is a few megabytes.
 */
import { type Arena, PAGE_SHIFT, PAGE_SIZE, RAM } from "../layout.ts";

const HEAD_BYTES = 8;

let lastVersion = 0;

export class RamImage {
  private constructor(
    /** Two images hold the same in a page when its versions are equal. */
    private readonly versions: Float64Array,
    private readonly heads: Int32Array,
    private readonly fills: Uint8Array,
    private readonly wholePages: Map<number, Uint8Array>,
  ) {}

  static zeros(pages: number): RamImage {
    return new RamImage(new Float64Array(pages), new Int32Array(2 * pages), new Uint8Array(pages), new Map());
  }

  /** This image, with these pages as they are in the arena now. */
  with(pages: readonly number[], { bytes, words }: Arena): RamImage {
    const image = new RamImage(this.versions.slice(), this.heads.slice(), this.fills.slice(), new Map(this.wholePages));
    lastVersion++;
    for (const page of pages) {
      const start = RAM + (page << PAGE_SHIFT);
      const end = start + PAGE_SIZE;
      image.versions[page] = lastVersion;
      if (bytes.compare(bytes, start + HEAD_BYTES, end - 1, start + HEAD_BYTES + 1, end) !== 0) {
        image.wholePages.set(page, new Uint8Array(bytes.subarray(start, end)));
        continue;
      }
      image.wholePages.delete(page);
      image.heads[2 * page] = words[start >> 2];
      image.heads[2 * page + 1] = words[(start >> 2) + 1];
      image.fills[page] = bytes[end - 1];
    }
    return image;
  }

  /** The pages in which the two may differ. */
  differences(other: RamImage): number[] {
    const pages: number[] = [];
    if (other === this) return pages;
    for (let page = 0; page < this.versions.length; page++) {
      if (this.versions[page] !== other.versions[page]) pages.push(page);
    }
    return pages;
  }

  copyTo({ bytes, words }: Arena, page: number): void {
    const start = RAM + (page << PAGE_SHIFT);
    const whole = this.wholePages.get(page);
    if (whole) {
      bytes.set(whole, start);
      return;
    }
    Uint8Array.prototype.fill.call(bytes, this.fills[page], start, start + PAGE_SIZE);
    words[start >> 2] = this.heads[2 * page];
    words[(start >> 2) + 1] = this.heads[2 * page + 1];
  }
}
