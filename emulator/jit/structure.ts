/** Finds the loops and joins of a region, since WebAssembly has nested blocks and no `goto`. */
import type { Block } from "./graph.ts";

/** The budget is checked about this often. What it cannot cover is interpreted. */
const CHECK_INTERVAL = 48;

/** Fills in the blocks' fields. An edge into the middle of a loop is made to leave the region. */
export function structure(entry: Block): void {
  const blocks = postorder(entry, [], new Set()).reverse();
  blocks.forEach((block, order) => {
    block.order = order;
  });
  for (const block of blocks) {
    if (block !== entry) block.dominator = block.sources.reduce(commonDominator);
    if (block.sources.length > 1) block.dominator.joins.push(block);
    for (const edge of block.edges) {
      if (!edge.block) continue;
      if (edge.block.order > block.order) edge.block.sources.push(block);
      else if (commonDominator(edge.block, block) === edge.block) edge.block.latches.push(block);
      else edge.block = undefined;
    }
  }
  for (const block of blocks.reverse()) {
    let after = 0;
    for (const { block: next } of block.edges)
      if (next && next.order > block.order && !next.checksBudget) after = Math.max(after, next.need);
    block.need = block.run.instructions.length + after;
    block.checksBudget = block === entry || block.latches.length > 0 || block.need > CHECK_INTERVAL;
  }
}

/** The blocks of the loop that this one heads. */
export function loopOf(head: Block): Set<Block> {
  const blocks = new Set([head, ...head.latches]);
  for (const block of blocks) if (block !== head) for (const source of block.sources) blocks.add(source);
  return blocks;
}

function postorder(block: Block, order: Block[], seen: Set<Block>): Block[] {
  seen.add(block);
  for (const edge of block.edges) if (edge.block && !seen.has(edge.block)) postorder(edge.block, order, seen);
  order.push(block);
  return order;
}

function commonDominator(first: Block, second: Block): Block {
  let a = first;
  let b = second;
  while (a !== b) {
    if (a.order > b.order) a = a.dominator;
    else b = b.dominator;
  }
  return a;
}
