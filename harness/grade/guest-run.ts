/** One check's turn on the guest: its limits, its transcript, and the measurements that it shares with other checks. */
import type { Limits } from "../guest/types.ts";
import type { GuestCheckContext } from "../rubric/check.ts";

type Measure = (context: GuestCheckContext) => unknown;
type Measurement = ({ value: unknown } | { error: unknown }) & { transcripts: string[]; notes: string[] };

/** Kept for one submission. */
export class Measurements {
  private readonly known = new Map<Measure, Map<string, Measurement>>();

  /** Checks share only under one `setting`, or the outcome would depend on which of them came first. */
  get(measure: Measure, setting: string, make: () => Measurement): Measurement {
    const bySetting = this.known.get(measure) ?? new Map<string, Measurement>();
    this.known.set(measure, bySetting);
    const measurement = bySetting.get(setting) ?? make();
    bySetting.set(setting, measurement);
    return measurement;
  }
}

export class GuestRun {
  private readonly transcripts: string[] = [];

  /** `machine` is the key of the machine that it runs on. */
  constructor(
    private readonly given: Omit<GuestCheckContext, "shared">,
    private readonly limits: Partial<Limits>,
    private readonly machine: string,
    private readonly measurements: Measurements,
  ) {}

  /** Takes the guest back to its first prompt. */
  begin(): GuestCheckContext {
    this.given.guest.reset(this.limits);
    return { ...this.given, shared: (measure) => this.shared(measure) };
  }

  /** All that the console has shown, with each shared measurement once. */
  parts(): string[] {
    return [...new Set([...this.transcripts, this.given.guest.transcript])].filter((part) => part !== "");
  }

  private shared<T>(measure: (context: GuestCheckContext) => T): T {
    const { given, limits, machine } = this;
    this.transcripts.push(given.guest.transcript);
    const setting = [machine, limits.guestSeconds, limits.outputBytes].join();
    const measurement = this.measurements.get(measure, setting, () => this.measure(measure));
    this.transcripts.push(...measurement.transcripts);
    for (const note of measurement.notes) given.note(note);
    given.guest.reset(limits);
    if ("error" in measurement) throw measurement.error;
    return measurement.value as T;
  }

  private measure(measure: Measure): Measurement {
    // It belongs to no one check, so it sees no check's options.
    const notes: string[] = [];
    const given = { ...this.given, options: {}, note: (text: string): void => void notes.push(text) };
    const run = new GuestRun(given, this.limits, this.machine, this.measurements);
    try {
      const value = measure(run.begin());
      if (value instanceof Promise) {
        value.catch(() => {});
        throw new Error("A shared measurement must not be async.");
      }
      return { value, transcripts: run.parts(), notes };
    } catch (error) {
      return { error, transcripts: run.parts(), notes };
    }
  }
}
