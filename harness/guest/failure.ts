/** The two ways in which running a guest can end early: through the kernel's fault, or through ours. */
import type { SourceLocation } from "../result.ts";

/** A `deadlock` is a hang in which harts wait for different locks, so it may depend on timing. */
export type FailureCause =
  "panic" | "kernel-fault" | "hang" | "deadlock" | "fork-bomb" | "endless-output" | "power-off" | "process";

/** The submission's doing. The message is written for the student, and the guest must be reset before further use. */
export class GuestFailure extends Error {
  override readonly name = "GuestFailure";
  /** The console of a boot that failed, which leaves no guest to ask. */
  transcript?: string;

  constructor(
    readonly kind: FailureCause,
    message: string,
    readonly locations: SourceLocation[] = [],
  ) {
    super(message);
  }

  /** Advice that replaces the check's own, where the cause has nothing to do with what was being checked. */
  get hint(): string | undefined {
    if (this.kind !== "deadlock") return undefined;
    return "Each of these harts may hold a lock that another waits for. Take the locks in the same order everywhere.";
  }
}

/** The host took too long. It says nothing about the submission, so the check's status is `error`. */
export class HostTimeout extends Error {
  override readonly name = "HostTimeout";
}
