/** The observers of a machine. A hook may add or remove hooks, itself included, while it runs. */
import { Control, PAGE_SIZE } from "./layout.ts";
import type { Mmu } from "./mmu/mmu.ts";
import { type HartView, type MemoryAccess, RAM_BASE, type Trap, type Unhook } from "./types.ts";

type AccessHook = (hart: HartView, access: MemoryAccess) => void;

export class HookList<Hook> {
  /** Replaced, never changed, so that it can be walked while hooks come and go. */
  entries: readonly { hook: Hook; active: boolean }[] = [];

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  /** `removed` is called once, however often the result is. */
  add(hook: Hook, removed?: () => void): Unhook {
    const entry = { hook, active: true };
    this.entries = [...this.entries, entry];
    return () => {
      if (!entry.active) return;
      entry.active = false;
      this.entries = this.entries.filter((other) => other !== entry);
      removed?.();
    };
  }
}

export function notify<A, B>(list: HookList<(a: A, b: B) => void>, a: A, b: B): void {
  for (const entry of list.entries) if (entry.active) entry.hook(a, b);
}

export class Hooks {
  readonly output = new HookList<(byte: number) => void>();
  readonly trap = new HookList<(hart: HartView, trap: Trap) => void>();
  readonly enterUser = new HookList<(hart: HartView) => void>();
  readonly atomic = new HookList<AccessHook>();
  /** By offset in RAM. */
  readonly breakpoints = new Map<number, HookList<(hart: HartView) => void>>();
  private readonly watches = new HookList<{ start: number; end: number; hook: AccessHook }>();
  private readonly unhooks = new Set<Unhook>();

  constructor(private readonly mmu: Mmu) {}

  onAtomic(hook: AccessHook): Unhook {
    const publish = (): void => {
      this.mmu.ram.arena.words[Control.holdAtomics >> 2] = this.atomic.entries.length;
    };
    const unhook = this.track(this.atomic, hook, publish);
    publish();
    return unhook;
  }

  onExecute(address: number, hook: (hart: HartView) => void): Unhook {
    const { ram } = this.mmu;
    if (!ram.holds(address, 1))
      throw new RangeError(`A breakpoint must be in RAM, and 0x${address.toString(16)} is not.`);
    const at = address - RAM_BASE;
    const list = this.breakpoints.get(at) ?? new HookList();
    this.breakpoints.set(at, list);
    ram.coherence.dropCodeFrom(Math.floor(at / PAGE_SIZE));
    return list.add(hook, () => list.isEmpty && this.breakpoints.delete(at));
  }

  onAccess(address: number, length: number, hook: AccessHook): Unhook {
    this.mmu.watch(address, length, 1);
    return this.track(this.watches, { start: address, end: address + length, hook }, () =>
      this.mmu.watch(address, length, -1),
    );
  }

  isWatched(address: number, size: number): boolean {
    for (const { hook } of this.watches.entries) if (address < hook.end && address + size > hook.start) return true;
    return false;
  }

  reportAccess(hart: HartView, access: MemoryAccess): void {
    if (access.kind === "atomic") notify(this.atomic, hart, access);
    for (const { hook: watch, active } of this.watches.entries) {
      if (active && access.address < watch.end && access.address + access.size > watch.start) watch.hook(hart, access);
    }
  }

  /** Removes the hooks that have left a mark on the memory, which the next machine will use. */
  release(): void {
    for (const unhook of this.unhooks) unhook();
  }

  private track<Hook>(list: HookList<Hook>, hook: Hook, removed: () => void): Unhook {
    const unhook = list.add(hook, () => {
      this.unhooks.delete(unhook);
      removed();
    });
    this.unhooks.add(unhook);
    return unhook;
  }
}
