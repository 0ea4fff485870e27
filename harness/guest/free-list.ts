/**
 * Finds and walks the allocator's free lists. A freshly booted kernel has most of RAM free, so the head is the pointer
 * in its data that starts a long chain of frames. No name is needed, though debug information settles the doubts.
 */
import { RAM_BASE } from "../../emulator/types.ts";
import { PAGE_SIZE } from "./abi.ts";
import type { CType, Executable } from "./symbols/index.ts";
import type { FreeList } from "./types.ts";

export interface FreeListLayout {
  /** The addresses of the pointers that head the lists: one, or one for each CPU. */
  heads: number[];
  /** Where in a free frame the pointer to the next one is. */
  linkOffset: number;
}

interface Pool {
  start: number;
  end: number;
}

const LINK_OFFSETS = [0, 8, 16, 24];

export function walkFreeLists(ram: DataView, pool: Pool, { heads, linkOffset }: FreeListLayout): FreeList {
  const frames: number[] = [];
  const seen = new Uint8Array(ram.byteLength / PAGE_SIZE);
  let damage: FreeList["damage"];
  for (const head of heads) {
    let after: number | undefined;
    for (let link = head; ; link = after + linkOffset) {
      const frame = readPointer(ram, link);
      if (frame === 0) break;
      const index = (frame - RAM_BASE) / PAGE_SIZE;
      if (!isFrame(pool, frame) || seen[index]) {
        const address = ram.getBigUint64(link - RAM_BASE, true);
        damage ??= { kind: isFrame(pool, frame) ? "repeat" : "stray", address, after };
        break;
      }
      seen[index] = 1;
      frames.push(frame);
      after = frame;
    }
  }
  return { frames, damage };
}

/** Undefined when no set of lists holds half of the pool. */
export function findFreeLists(ram: DataView, pool: Pool, kernel: Executable): FreeListLayout | undefined {
  const poolFrames = (pool.end - pool.start) / PAGE_SIZE;
  const pointers: number[] = [];
  const dataEnd = Math.min(kernel.data.end, RAM_BASE + ram.byteLength);
  for (let at = Math.ceil(Math.max(kernel.data.start, RAM_BASE) / 8) * 8; at + 8 <= dataEnd; at += 8)
    if (isFrame(pool, readPointer(ram, at))) pointers.push(at);

  for (const linkOffset of LINK_OFFSETS) {
    const lengthOf = (heads: number[]): number => walkFreeLists(ram, pool, { heads, linkOffset }).frames.length;
    const linked = pointers.filter((at) => isFrame(pool, readPointer(ram, readPointer(ram, at) + linkOffset)));
    for (const candidates of byLikelihood(linked, kernel)) {
      const [best] = candidates
        .map((heads) => ({ heads, length: lengthOf(heads) }))
        .sort((a, b) => b.length - a.length);
      if (best && best.length > poolFrames / 2) return { heads: best.heads, linkOffset };
    }
  }
  return undefined;
}

/** Sets of heads, in tiers. The stacks are in the kernel's data too, and hold stale copies of a head. */
function* byLikelihood(addresses: number[], kernel: Executable): Generator<number[][]> {
  const few = addresses.slice(0, 256);
  const inAllocator = few.filter((at) => kernel.symbolAt(at)?.name === "kmem");
  // Too small to hold a second list, so the debug information need not be read.
  yield inAllocator.filter((at) => (kernel.symbolAt(at)?.size ?? 0) <= 32).map((at) => [at]);
  yield inAllocator.map((at) => likePointers(at, kernel));
  yield few.map((at) => likePointers(at, kernel));
  yield inAllocator.length > 0 ? [inAllocator] : [];
}

/** The pointer at this address, and the same member of each other element of its arrays. Empty for a non-pointer. */
function likePointers(address: number, kernel: Executable): number[] {
  const variable = kernel.variableAt(address);
  return variable ? likeOffsets(variable.type, address - variable.address).map((at) => variable.address + at) : [];
}

function likeOffsets(type: CType, offset: number): number[] {
  if (type.kind === "pointer") return offset === 0 ? [0] : [];
  if (type.kind === "struct") {
    const member = type.members.find((part) => offset >= part.offset && offset < part.offset + part.type.size);
    return member ? likeOffsets(member.type, offset - member.offset).map((at) => member.offset + at) : [];
  }
  if (type.kind === "scalar" || type.length > 64) return [];
  const inner = likeOffsets(type.element, offset % type.element.size);
  return Array.from({ length: type.length }, (_, index) => inner.map((at) => index * type.element.size + at)).flat();
}

function isFrame(pool: Pool, address: number): boolean {
  return address >= pool.start && address < pool.end && address % PAGE_SIZE === 0;
}

function readPointer(ram: DataView, address: number): number {
  const at = address - RAM_BASE;
  return ram.getUint32(at, true) + ram.getUint32(at + 4, true) * 2 ** 32;
}
