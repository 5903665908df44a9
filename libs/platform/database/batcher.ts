const MAX_BATCH = 500;

interface Waiter<Item, Result> {
  item: Item;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

/**
 * Lets calls that arrive while one is under way share the next transaction. A lone call waits for nothing,
 * and no call is answered from work that began before it.
 */
export class Batcher<Item, Result> {
  private readonly waiting = new Map<string, Waiter<Item, Result>[]>();

  /** `run` gives one result for each item, in order. */
  constructor(private readonly run: (key: string, items: Item[]) => Promise<Result[]>) {}

  add(key: string, item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      const line = this.waiting.get(key);
      if (line) line.push({ item, resolve, reject });
      else void this.drain(key, [{ item, resolve, reject }]);
    });
  }

  private async drain(key: string, line: Waiter<Item, Result>[]): Promise<void> {
    this.waiting.set(key, line);
    while (line.length > 0) {
      const batch = line.splice(0, MAX_BATCH);
      try {
        const results = await this.run(
          key,
          batch.map(({ item }) => item),
        );
        batch.forEach(({ resolve }, index) => resolve(results[index] as Result));
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    this.waiting.delete(key);
  }
}

/** Concurrent callers share one reading, which is never older than their call. */
export function sharedRead<Result>(read: (key: string) => Promise<Result>): (key: string) => Promise<Result> {
  const batcher = new Batcher<null, Result>(async (key, callers) =>
    new Array<Result>(callers.length).fill(await read(key)),
  );
  return (key) => batcher.add(key, null);
}
