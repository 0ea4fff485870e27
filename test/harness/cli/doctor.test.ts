import { chmodSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { findToolchain } from "../../../harness/build/tools/toolchain.ts";
import { autograde, folderWith, ROOT } from "../../support/command.ts";

test("a host that can grade is told so", async () => {
  const { exitCode, stdout } = await autograde(["doctor"]);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/^ok +RISC-V GCC +\S+gcc \d.*This host can grade.$/ms);
});

test("a missing compiler comes with the command for each system", async () => {
  const { exitCode, stdout } = await execa(process.execPath, [join(ROOT, "bin", "autograde.js"), "doctor"], {
    env: { PATH: folderWith(), AUTOGRADE_TOOLPREFIX: "" },
    reject: false,
  });
  expect(exitCode).toBe(2);
  expect(stdout).toMatch(/^problem +RISC-V GCC +No RISC-V compiler/m);
  expect(stdout).toContain(`To install what grading needs:
  Debian or Ubuntu: sudo apt-get install gcc-riscv64-unknown-elf
  Fedora: sudo dnf install gcc-riscv64-linux-gnu
  Arch: sudo pacman -S --needed riscv64-elf-gcc
  macOS: brew install riscv64-elf-gcc`);
});

test("a compiler that is there but cannot link is a problem", async () => {
  const folder = folderWith({
    "bin/half-gcc": `#!/bin/sh\nexec '${(await findToolchain()).gcc}' "$@"`,
    "bin/half-ld": "#!/bin/sh\necho 'unrecognised emulation mode' >&2; exit 1",
  });
  for (const tool of ["gcc", "ld"]) chmodSync(join(folder, "bin", `half-${tool}`), 0o755);
  const { exitCode, stdout } = await autograde(["doctor"], {
    env: { AUTOGRADE_TOOLPREFIX: join(folder, "bin", "half-") },
  });
  expect(exitCode).toBe(2);
  expect(stdout).toMatch(/^problem +RISC-V GCC +unrecognised emulation mode/m);
});
