/** Related processes, and what each one's memory should hold. Every step is followed by a look at all of it. */
import {
  type Guest,
  hex,
  PAGE_SIZE,
  type Page,
  type PagesEvidence,
  PTE,
  type Puppet,
  pageOf,
} from "../../harness/index.ts";
import { capital, Finding } from "./finding.ts";
import { describeEntry, drawPages, type Moment } from "./picture.ts";
import { userPages } from "./sharing.ts";

/** By the page's address. */
type Contents = Map<number, Buffer>;

export class Family {
  private readonly members = new Map<Puppet, Contents>();
  private readonly moments: Moment[] = [];

  /** `drawn` are the addresses of the pages that the picture shows. */
  constructor(
    private readonly guest: Guest,
    founder: Puppet,
    private readonly drawn: number[],
  ) {
    const pages = userPages(guest, founder);
    this.members.set(founder, new Map(pages.map(({ address }) => [address, this.read(founder, address) as Buffer])));
  }

  /** The last step, and the moment before it. */
  get picture(): PagesEvidence {
    return { kind: "pages", moments: this.moments.slice(-2) };
  }

  fork(parent: Puppet, name: string): Puppet {
    const child = parent.fork(name);
    const inherited = [...this.contentsOf(parent)];
    this.members.set(child, new Map(inherited.map(([address, bytes]) => [address, Buffer.from(bytes)])));
    this.draw(`after ${parent.name} forks`);
    this.compare(`${capital(parent.name)} forked`);
    return child;
  }

  exit(member: Puppet): void {
    member.exit();
    this.members.delete(member);
    this.draw(`after ${member.name} exits`);
    this.compare(`${capital(member.name)} exited`, "A frame must outlive a process while another still maps it.");
  }

  store(writer: Puppet, address: number, value: bigint): void {
    const target = pageOf(address);
    const before = userPages(this.guest, writer);
    writer.store(address, value);
    this.contentsOf(writer)
      .get(target)
      ?.writeBigUInt64LE(value, address - target);
    this.draw(`after ${writer.name} stores to ${hex(address)}`);
    const done = `${capital(writer.name)} stored to ${hex(address)} after fork`;
    const entry = before.find((page) => page.address === target);
    this.refuseSpill(done, writer, target, entry);
    this.compare(done, "Copy the whole page into the new frame before the old one is released.");
    this.refuseOtherCopies(
      done,
      writer,
      before.filter((page) => page !== entry),
    );
    // Through the process's own eyes, so that the new entry has to allow it.
    writer.verify({ address, count: 1, stride: 8, first: value, step: 0n });
  }

  private refuseSpill(done: string, writer: Puppet, address: number, before: Page | undefined): void {
    const { memory } = this.guest;
    const now = memory.page(writer.process, address);
    const other = [...this.members.keys()].find(
      (member) => member !== writer && now && memory.page(member.process, address)?.frame === now.frame,
    );
    if (!other) return;
    const wasWritable = ((before?.flags ?? 0) & PTE.W) !== 0;
    throw new Finding(
      `${done}, and ${other.name} saw the new value.\n` +
        `${capital(writer.name)}'s entry for that page ${wasWritable ? "was still writable" : "became writable without a copy"} ` +
        `(${describeEntry(now)}; ${other.name}'s: ${describeEntry(memory.page(other.process, address))}).`,
      {
        hint: wasWritable
          ? "fork has to clear PTE_W in both page tables, the parent's as well."
          : "Only the last process that maps a frame may keep it. Any other needs a copy.",
        evidence: [this.picture],
      },
    );
  }

  private refuseOtherCopies(done: string, writer: Puppet, others: Page[]): void {
    const moved = others.filter((page) => this.guest.memory.page(writer.process, page.address)?.frame !== page.frame);
    if (moved.length === 0) return;
    throw new Finding(
      `${done}. That page alone should be copied, but ${moved.length} more got a new frame, such as ${hex(moved[0].address)}.`,
      { hint: "Handle only the page that holds the faulting address.", evidence: [this.picture] },
    );
  }

  private compare(done: string, hint?: string): void {
    for (const [member, contents] of this.members)
      for (const [address, expected] of contents) {
        const actual = this.read(member, address);
        if (actual?.equals(expected)) continue;
        const at = expected.findIndex((byte, index) => byte !== actual?.[index]);
        const entry = describeEntry(this.guest.memory.page(member.process, address));
        const seen = actual
          ? `reads ${hex(actual[at])} at ${hex(address + at)}, where it should have ${hex(expected[at])} (${entry})`
          : `has lost its page at ${hex(address)}`;
        throw new Finding(`${done}, and now ${member.name} ${seen}.`, { hint, evidence: [this.picture] });
      }
  }

  private draw(title: string): void {
    this.moments.push(drawPages(this.guest, title, [...this.members.keys()], this.drawn));
  }

  private contentsOf(member: Puppet): Contents {
    return this.members.get(member) as Contents;
  }

  private read(member: Puppet, address: number): Buffer | undefined {
    const bytes = this.guest.memory.read(member.process, address, PAGE_SIZE);
    return bytes && Buffer.from(bytes.buffer);
  }
}
