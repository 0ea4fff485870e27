/** Shares a list of work among workers, each taking the next item as it becomes free. */

export interface Stoppable {
  /** Ends the work in hand, if any, by making it settle. */
  stop(): Promise<void>;
}

/** The answers, in the items' order. The first rejection stops every worker; none is left running in either case. */
export async function runPool<Item, Hand extends Stoppable, Answer>(
  items: readonly Item[],
  workers: readonly Hand[],
  work: (item: Item, worker: Hand) => Promise<Answer>,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  let next = 0;
  const drain = async (worker: Hand): Promise<void> => {
    while (next < items.length) {
      const index = next++;
      answers[index] = await work(items[index], worker);
    }
    await worker.stop();
  };
  try {
    await Promise.all(workers.map(drain));
    return answers;
  } catch (error) {
    next = items.length;
    await Promise.all(workers.map((worker) => worker.stop()));
    throw error;
  }
}
