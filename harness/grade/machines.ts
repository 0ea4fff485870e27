/** Boots the built kernel for each machine setting that the checks ask for. One guest lives at a time, to save memory. */
import type { Build } from "../build/types.ts";
import { bootGuest, GuestFailure } from "../guest/index.ts";
import type { Guest } from "../guest/types.ts";
import type { MachineSettings } from "../rubric/schema.ts";
import { DEFAULT_SEED, type GradeOptions } from "./options.ts";

const MSTATUS = 0x300;
const MSTATUS_FS = 3n << 13n;

export class Machines {
  private live?: { key: string; guest: Guest };
  private readonly failedBoots = new Map<string, unknown>();
  /** The settings under which the FPU was on from the start, and was used. */
  private usedFpu?: MachineSettings;

  constructor(
    private readonly build: Build,
    private readonly options: GradeOptions,
  ) {}

  /** Equal for settings that give the same machine. */
  key({ harts = this.build.machine.harts, fpuOn = false }: MachineSettings): string {
    return `${harts} ${fpuOn}`;
  }

  isBooted(settings: MachineSettings): boolean {
    return this.live?.key === this.key(settings) || this.failedBoots.has(this.key(settings));
  }

  /** A boot that failed throws the same error to each check that asks. */
  guest(settings: MachineSettings): Guest {
    const key = this.key(settings);
    if (this.live?.key === key) return this.live.guest;
    if (this.failedBoots.has(key)) throw this.failedBoots.get(key);
    this.dispose();
    const { kernel, disk, machine } = this.build;
    const { seed = DEFAULT_SEED, translate, hostSeconds } = this.options;
    const { harts = machine.harts, fpuOn = false } = settings;
    const limits = hostSeconds === undefined ? {} : { hostSeconds };
    try {
      this.live = { key, guest: bootGuest({ kernel, disk, ...machine, harts, fpuOn, seed, translate, limits }) };
      return this.live.guest;
    } catch (error) {
      this.failedBoots.set(key, error);
      throw error;
    }
  }

  /** Call it after each check. */
  noticeFpu(settings: MachineSettings): void {
    if (settings.fpuOn && this.live?.guest.machine.usedFloatingPoint) this.usedFpu ??= settings;
  }

  /** Whether floating point was used, and the kernel, booted as QEMU would, does not switch the unit on by itself. */
  reliedOnFpu(): boolean {
    if (!this.usedFpu) return false;
    try {
      const { harts } = this.guest({ ...this.usedFpu, fpuOn: false }).machine;
      return harts.every((hart) => (hart.csr(MSTATUS) & MSTATUS_FS) === 0n);
    } catch (error) {
      // It is only a note, so our own failure here is not worth a result.
      return error instanceof GuestFailure;
    }
  }

  dispose(): void {
    this.live?.guest.dispose();
    this.live = undefined;
  }
}
