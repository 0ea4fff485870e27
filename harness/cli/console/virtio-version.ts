/**
 * Finds which version of virtio-mmio a kernel drives, by booting it unseen.
 *
 * A driver reads the Version register and then either sets up a queue, in a way that only one version has, or gives
 * up. The trial that succeeds goes on as the real run, so a kernel of the default version boots only once.
 */
import { type Emulator, INSTRUCTIONS_PER_SECOND } from "../../../emulator/index.ts";

const FIRST_SLOT = { address: 0x1000_1000, length: 0x100 } as const;
const VERSION = 0x04;
/** QueuePFN and QueueReady. */
const QUEUE_REGISTERS = new Map<number, Version>([
  [0x40, 1],
  [0x44, 2],
]);
/** Long enough for a kernel to clear the largest RAM a byte at a time. */
const BOOT_LIMIT = 120 * INSTRUCTIONS_PER_SECOND;
/** How long a driver that has read the version gets to set up its queue. */
const SETUP_LIMIT = INSTRUCTIONS_PER_SECOND / 2;
/** A guest that prints this much is past its start-up. */
const OUTPUT_LIMIT = 4096;

type Version = 1 | 2;

export interface Started {
  machine: Emulator;
  /** What it has printed so far. */
  output: Uint8Array;
}

/** `create` gives a loaded machine. A guest that takes neither version, or never looks, gets version 2. */
export function startWithEitherVirtio(create: (version: Version) => Emulator): Started {
  for (const version of [2, 1] as const) {
    const machine = create(version);
    const { verdict, output } = attempt(machine, version);
    if (verdict === "accepted" || verdict === "ignored") return { machine, output };
    machine.dispose();
    if (verdict === "finished") break;
  }
  return { machine: create(2), output: new Uint8Array(0) };
}

function attempt(
  machine: Emulator,
  version: Version,
): { verdict: "accepted" | "refused" | "ignored" | "finished"; output: Uint8Array } {
  const output: number[] = [];
  let askedAt: number | undefined;
  let driven: Version | undefined;
  const hooks = [
    machine.onOutput((byte) => {
      if (output.push(byte) === OUTPUT_LIMIT) machine.stop();
    }),
    machine.onAccess(FIRST_SLOT.address, FIRST_SLOT.length, (_hart, { address, kind }) => {
      const offset = address - FIRST_SLOT.address;
      if (kind === "store" && QUEUE_REGISTERS.has(offset)) driven = QUEUE_REGISTERS.get(offset);
      else if (offset === VERSION && askedAt === undefined) askedAt = machine.now;
      else return;
      machine.stop();
    }),
  ];
  let outcome = machine.run(BOOT_LIMIT);
  if (askedAt !== undefined && !driven) outcome = machine.run(askedAt + SETUP_LIMIT);
  for (const unhook of hooks) unhook();

  const bytes = Uint8Array.from(output);
  if (driven) return { verdict: driven === version ? "accepted" : "refused", output: bytes };
  const passed = outcome.reason === "finished" && outcome.code === 0;
  if (askedAt !== undefined && !passed) return { verdict: "refused", output: bytes };
  return { verdict: outcome.reason === "finished" ? "finished" : "ignored", output: bytes };
}
