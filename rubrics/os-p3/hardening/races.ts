/**
 * Has two processes give up, copy or share the same frames at once, on two harts, and holds a hart back at seeded
 * moments around the kernel's locks and counts. The free list then shows whether a frame was freed twice, or never.
 */
import {
  type Guest,
  GuestFailure,
  hex,
  Order,
  PAGE_SIZE,
  type Puppet,
  RAM_BASE,
  Random,
  SYSCALL,
  type Unhook,
  type Verdict,
} from "../../../harness/index.ts";
import { likeliestCount } from "../find-count.ts";
import { Finding } from "../finding.ts";
import { Ledger } from "../ledger.ts";
import { sharingCheck, startParent } from "../sharing.ts";

type Move = "stores to" | "gives up" | "forks with";
type Range = { start: number; length: number };

const PAIRS: [Move, Move][] = [
  ["gives up", "gives up"],
  ["stores to", "stores to"],
  ["gives up", "gives up"],
  ["stores to", "gives up"],
  ["forks with", "gives up"],
];
const ROUNDS = 100;
const PAGES = 4;
/** In instructions. */
const SHORT_TURN = 60;
const LONGEST_DELAY = 2 ** 15;

export const races = sharingCheck(({ guest, seed }): Verdict => {
  if (guest.machine.harts.length < 2) return { status: "skipped", message: "A race needs at least two harts." };
  const count = likeliestCount(guest);
  const counts = count === undefined ? undefined : rangeAround(guest, count);
  const random = new Random(seed, "races");

  const calm = attempt(guest, PAIRS.length, random, undefined);
  if (calm)
    return {
      status: "skipped",
      message: `Races cannot be told from a mistake that shows without them.\n${calm.message}`,
    };
  const failure = attempt(guest, ROUNDS, random, () => disturb(guest, random, counts));
  if (!failure)
    return {
      status: "pass",
      message: `${ROUNDS} interleavings of two processes on the same frames left every frame accounted for.`,
    };
  return {
    status: "fail",
    message: `${failure.message}\nOne after the other, the same steps go well. --seed ${seed} replays this interleaving.`,
    locations: failure instanceof GuestFailure ? failure.locations : [],
    hint: failure instanceof GuestFailure ? failure.hint : undefined,
  };
});

/** Without `disturbance`, the two processes move one after the other. Returns what went wrong. */
function attempt(guest: Guest, rounds: number, random: Random, disturbance?: () => Unhook): Error | undefined {
  guest.reset();
  try {
    const founder = startParent(guest);
    founder.name = "the test process";
    for (let round = 0; round < rounds; round++) play(guest, founder, PAIRS[round % PAIRS.length], random, disturbance);
    return undefined;
  } catch (error) {
    if (error instanceof Finding || error instanceof GuestFailure) return error;
    throw error;
  }
}

function play(guest: Guest, founder: Puppet, moves: Move[], random: Random, disturbance?: () => Unhook): void {
  const ledger = new Ledger(guest);
  const parent = ledger.follow(founder.fork("the parent"));
  const words = { address: parent.allocate(PAGES), count: PAGES, stride: PAGE_SIZE, first: random.word(), step: 1n };
  parent.fill(words);
  const players = [parent, ledger.follow(parent.fork())];
  ledger.audit("fork");
  const marks = players.map(() => ({ ...words, address: words.address + 8, first: random.word() }));
  const orders = moves.map((move, index) => {
    if (move === "stores to") return Order.fill(marks[index]);
    return move === "gives up" ? Order.sbrk(-PAGES * PAGE_SIZE) : Order.call(SYSCALL.fork);
  });

  const [result] = disturbance
    ? together(players, orders, disturbance)
    : players.map((player, index) => player.do(orders[index]));
  const extra = moves[0] === "forks with" ? [parent.child(result, "the second child")] : [];
  const step = `a moment in which the parent ${moves[0]} ${PAGES} shared pages while the child ${moves[1]} them`;
  ledger.audit(step);
  for (const [index, player] of players.entries()) {
    const wrong = moves[index] === "stores to" && (player.verify(words) ?? player.verify(marks[index]));
    if (wrong)
      throw new Finding(
        `After ${step}, ${player.name} reads ${hex(wrong.found)} at ${hex(wrong.address)}, not ${hex(wrong.expected)}.`,
      );
  }
  for (const member of [...extra, players[1], parent]) member.exit();
  ledger.audit(`${step}, and all have exited`);
}

function together(players: Puppet[], orders: Order[], disturbance: () => Unhook): number[] {
  for (const player of players) player.do(Order.stayAwake(true));
  const stop = disturbance();
  for (const [index, player] of players.entries()) player.begin(orders[index]);
  const results = players.map((player) => player.finish());
  stop();
  for (const player of players) player.do(Order.stayAwake(false));
  return results;
}

function disturb(guest: Guest, random: Random, counts: Range | undefined): Unhook {
  const { machine } = guest;
  // Each round has a scale of its own: a narrow window needs short delays, and overtaking a copy needs long ones.
  const longest = LONGEST_DELAY >> random.between(0, 6);
  const delaySometimes =
    (oneIn: number) =>
    (hart: { id: number }): void => {
      if (random.between(1, oneIn) === 1) machine.delay(hart.id, random.between(1, longest));
    };
  machine.reschedule(random.between(1, 2 ** 30), SHORT_TURN);
  const unhooks = [machine.onAtomic(delaySometimes(4))];
  if (counts) unhooks.push(machine.onAccess(counts.start, counts.length, delaySometimes(2)));
  return guest.untilReset(() => {
    for (const unhook of unhooks) unhook();
    machine.reschedule(random.between(1, 2 ** 30));
  });
}

/** The array that this count is in. Past the kernel's image there is no symbol, but a frame has at most a few bytes. */
function rangeAround({ kernel, memory }: Guest, count: number): Range {
  const symbol = kernel.symbolAt(count);
  if (symbol && symbol.size > 0) return { start: symbol.address, length: symbol.size };
  const start = Math.max(count - PAGE_SIZE, RAM_BASE);
  return { start, length: Math.min(2 * PAGE_SIZE, RAM_BASE + memory.ramBytes - start) };
}
