/**
 * Runs each program in programs/ on QEMU and on both of our tiers, and expects the same console output.
 * EXACT_SEED and EXACT_EFFORT give the programs other and more random cases.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execaSync } from "execa";
import { expect, test } from "vitest";
import { Machine } from "../../../emulator/index.ts";
import { Elf } from "../../../harness/guest/symbols/elf.ts";
import { compileBare, RUNTIME, scratchFolder } from "../../support/bare-program.ts";

const { EXACT_SEED = "1", EXACT_EFFORT = "1" } = process.env;
/** QEMU's default processor has more than RV64GC. */
const CPU = "rv64,h=false,zba=false,zbb=false,zbc=false,zbs=false";
const DISK = Uint8Array.from({ length: 16 * 512 }, (_, index) => index + (index >> 9));
/** So that harts are often cut off while they hold a lock or a reservation. */
const SHORT_TURN = 200;
const folder = scratchFolder();

function onQemu(kernel, { virtioVersion = 2, harts = 1 }) {
  const [disk, output] = [join(folder, "disk"), join(folder, "output")];
  writeFileSync(disk, DISK);
  execaSync(
    "qemu-system-riscv64",
    [
      ["-machine", "virt", "-cpu", CPU, "-smp", `${harts}`, "-m", "128M", "-bios", "none", "-kernel", kernel],
      ["-display", "none", "-monitor", "none", "-serial", `file:${output}`],
      ["-global", `virtio-mmio.force-legacy=${virtioVersion === 1}`, "-drive", `file=${disk},if=none,format=raw,id=d`],
      ["-device", "virtio-blk-device,drive=d,bus=virtio-mmio-bus.0"],
    ].flat(),
    { timeout: 200_000, killSignal: "SIGKILL" },
  );
  return readFileSync(output, "latin1");
}

function onOurs(elf, options) {
  const machine = new Machine({ ...options, disk: DISK });
  let output = "";
  machine.onOutput((byte) => {
    output += String.fromCharCode(byte);
  });
  machine.load(new Elf(elf));
  machine.reschedule(Number(EXACT_SEED), SHORT_TURN);
  const outcome = machine.run(2e8 * Number(EXACT_EFFORT) ** 2);
  const { now } = machine;
  machine.dispose();
  return { outcome, output, now };
}

test.each([
  ["integer", {}],
  ["float", {}],
  ["encodings", {}],
  ["paging", {}],
  ["remapping", {}],
  ["privilege", {}],
  ["harts", { harts: 3 }],
  ["devices", { virtioVersion: 2 }],
  ["devices", { virtioVersion: 1 }],
])("%s %j", (name, options) => {
  const kernel = join(folder, name);
  const elf = compileBare(join(RUNTIME, `${name}.c`), kernel, [
    "-O1",
    `-DSEED=${EXACT_SEED}`,
    `-DEFFORT=${EXACT_EFFORT}`,
  ]);
  const expected = onQemu(kernel, options);
  expect(expected.split("\n").length).toBeGreaterThan(40);

  const translated = onOurs(elf, options);
  expect(translated.output).toBe(expected);
  expect(translated.outcome).toEqual({ reason: "finished", code: 0 });
  expect(onOurs(elf, { ...options, translate: false })).toEqual(translated);
});
