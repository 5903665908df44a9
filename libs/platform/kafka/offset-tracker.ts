import { getOrCreate } from '#domain/collections';

interface Partition {
  /** In the order received, which is ascending. */
  unfinished: Set<number>;
  next: number;
  committed: number;
}

/** Messages finish in any order, but a partition's offset may only pass those that have finished. */
export class OffsetTracker {
  private readonly partitions = new Map<number, Partition>();

  /** Returns the function that marks the message as finished. */
  received(partition: number, offset: number): () => void {
    const state = getOrCreate(this.partitions, partition, () => ({
      unfinished: new Set<number>(),
      next: 0,
      committed: offset,
    }));
    state.unfinished.add(offset);
    state.next = offset + 1;
    return () => state.unfinished.delete(offset);
  }

  /** Calls `send` with the offsets that have moved since it last succeeded, if any have. */
  async commit(send: (offsets: { partition: number; offset: number }[]) => Promise<void>): Promise<void> {
    const moved = [...this.partitions]
      .map(([partition, state]) => ({
        partition,
        state,
        offset: state.unfinished.values().next().value ?? state.next,
      }))
      .filter(({ state, offset }) => offset !== state.committed);
    if (moved.length === 0) return;
    await send(moved.map(({ partition, offset }) => ({ partition, offset })));
    for (const { state, offset } of moved) state.committed = offset;
  }
}
