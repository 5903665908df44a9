import { Injectable } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { Batcher, Database } from '#platform/database';
import { beginChange, type Change, ENTITLEMENTS_TURN } from './change';
import { type Ask, UsageBook } from './usage-book';

interface Step {
  asks: Ask[];
  decide: (book: UsageBook) => unknown;
}

/** Gives the result, or throws what the step threw. */
type Outcome = () => unknown;

/** The way to the engine. Nothing is cached: concurrent calls share a transaction instead. */
@Injectable()
export class Metering {
  private readonly readers = new Batcher<Step, Outcome>((id, steps) => this.runBatch(id, steps, false));
  private readonly writers = new Batcher<Step, Outcome>((id, steps) => this.runBatch(id, steps, true));

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  async read<Result>(workspaceId: string, asks: Ask[], look: (book: UsageBook) => Result): Promise<Result> {
    return (await this.readers.add(workspaceId, { asks, decide: look }))() as Result;
  }

  /** What `decide` records is durable when this resolves. If it throws, it must do so before it records. */
  async write<Result>(
    workspaceId: string,
    asks: Ask[],
    decide: (book: UsageBook) => Result,
  ): Promise<Result> {
    return (await this.writers.add(workspaceId, { asks, decide }))() as Result;
  }

  /** For everything but usage. */
  async change<Result>(
    workspaceId: string,
    actorId: string | null,
    work: (change: Change) => Promise<Result>,
  ): Promise<Result> {
    const nowMs = await this.clock.now();
    return this.database.inTurn(workspaceId, ENTITLEMENTS_TURN, (tx) => work({ tx, nowMs, actorId }));
  }

  private async runBatch(workspaceId: string, steps: Step[], mayWrite: boolean): Promise<Outcome[]> {
    const nowMs = await this.clock.now();
    return this.database.inWorkspace(workspaceId, async (tx) => {
      if (mayWrite) await beginChange(tx, nowMs, null);
      const book = await UsageBook.open(
        tx,
        steps.flatMap(({ asks }) => asks),
        nowMs,
      );
      const outcomes = steps.map(({ decide }): Outcome => {
        try {
          const result = decide(book);
          return () => result;
        } catch (error) {
          return () => {
            throw error;
          };
        }
      });
      if (mayWrite) await book.save();
      return outcomes;
    });
  }
}
