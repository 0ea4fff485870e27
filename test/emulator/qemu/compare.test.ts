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
const folder = scratchFolder();

function onQemu(kernel, virtioVersion) {
  const [disk, output] = [join(folder, "disk"), join(folder, "output")];
  writeFileSync(disk, DISK);
  execaSync(
    "qemu-system-riscv64",
    [
      ["-machine", "virt", "-cpu", CPU, "-m", "128M", "-bios", "none", "-kernel", kernel],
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
  const outcome = machine.run(2e8 * Number(EXACT_EFFORT) ** 2);
  const { now } = machine;
  machine.dispose();
  return { outcome, output, now };
}

test.each([
  ["integer", 2],
  ["float", 2],
  ["encodings", 2],
  ["paging", 2],
  ["privilege", 2],
  ["devices", 2],
  ["devices", 1],
])("%s, with virtio %i", (name, virtioVersion) => {
  const kernel = join(folder, name);
  const elf = compileBare(join(RUNTIME, `${name}.c`), kernel, [
    "-O1",
    `-DSEED=${EXACT_SEED}`,
    `-DEFFORT=${EXACT_EFFORT}`,
  ]);
  const expected = onQemu(kernel, virtioVersion);
  expect(expected.split("\n").length).toBeGreaterThan(40);

  const translated = onOurs(elf, { virtioVersion });
  expect(translated.output).toBe(expected);
  expect(translated.outcome).toEqual({ reason: "finished", code: 0 });
  expect(onOurs(elf, { virtioVersion, translate: false })).toEqual(translated);
});
