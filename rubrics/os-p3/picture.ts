/** Pages against frames, in words for a message and as a picture for the report. */
import {
  describeFlags,
  type Guest,
  hex,
  type Page,
  type PagesEvidence,
  PTE,
  type Puppet,
} from "../../harness/index.ts";

export type Moment = PagesEvidence["moments"][number];

export function drawPages(guest: Guest, title: string, puppets: readonly Puppet[], addresses: number[]): Moment {
  return {
    title,
    processes: puppets.map(({ name, process }) => ({
      name: name.replace(/^the /, ""),
      pages: addresses.map((address) => {
        const page = guest.memory.page(process, address);
        if (!page) return { address, flags: "", writable: false };
        return { address, frame: page.frame, flags: describeFlags(page.flags), writable: (page.flags & PTE.W) !== 0 };
      }),
    })),
  };
}

export function describeEntry(page: Page | undefined): string {
  return page ? `frame ${hex(page.frame)}, flags ${describeFlags(page.flags)}` : "not mapped";
}
