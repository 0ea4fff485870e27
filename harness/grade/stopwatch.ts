/** Host time by stage, for a result's `timing`. */

export class Stopwatch {
  private readonly started = performance.now();
  private readonly spent = new Map<string, number>();

  async time<T>(stage: string, work: () => T | Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.spent.set(stage, (this.spent.get(stage) ?? 0) + performance.now() - start);
    }
  }

  /** Whole milliseconds, with the `total` so far. */
  laps(): Record<string, number> {
    const laps: [string, number][] = [...this.spent, ["total", performance.now() - this.started]];
    return Object.fromEntries(laps.map(([stage, milliseconds]) => [stage, Math.round(milliseconds)]));
  }
}
