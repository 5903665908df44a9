import { Injectable } from '@nestjs/common';
import { Lines, type WorkspaceTransaction } from '#platform/database';
import { ApiError } from '#platform/http';
import { hashOf } from '#platform/secrets';
import { People } from './people';

const WINDOW_MS = 15 * 60_000;

/** How many attempts each subject may have in one window. */
export type Allowances = [subject: string, attempts: number][];

/** Counts attempts in the database, so that the limit holds across copies. */
@Injectable()
export class Throttle {
  /** Strangers can send many at once, and must not take every connection. */
  private readonly lines = new Lines();

  constructor(private readonly people: People) {}

  /** Counts before the attempt is made, so that parallel guesses count too. A refusal counts nothing. */
  count(allowances: Allowances): Promise<void> {
    return this.lines.join('', () => this.countNow(allowances));
  }

  private countNow(allowances: Allowances): Promise<void> {
    return this.people.transact(async (tx, now) => {
      await tx.takeTurn('attempts');
      await tx.run('DELETE FROM attempt_counts WHERE resets_at <= $1', [now]);
      for (const [subject, allowed] of allowances) {
        const { attempts, resets_at } = await tx.one<{ attempts: number; resets_at: Date }>(
          `INSERT INTO attempt_counts (workspace_id, subject_hash, attempts, resets_at) VALUES ($1, $2, 1, $3)
           ON CONFLICT (subject_hash) DO UPDATE SET attempts = attempt_counts.attempts + 1 RETURNING *`,
          [tx.workspaceId, hashOf(subject), new Date(now.getTime() + WINDOW_MS)],
        );
        if (attempts <= allowed) continue;
        const seconds = Math.ceil((resets_at.getTime() - now.getTime()) / 1000);
        const message = `Too many attempts. Try again in ${Math.ceil(seconds / 60)} minutes.`;
        throw new ApiError(429, 'too_many_attempts', message, { 'retry-after': String(seconds) });
      }
    });
  }

  /** Takes back the last attempt, or with `all` every one. */
  async forgive(tx: WorkspaceTransaction, allowances: Allowances, all = false): Promise<void> {
    await tx.takeTurn('attempts');
    await tx.run(
      `UPDATE attempt_counts SET attempts = CASE WHEN $2 THEN 0 ELSE greatest(attempts - 1, 0) END
       WHERE subject_hash = ANY ($1)`,
      [allowances.map(([subject]) => hashOf(subject)), all],
    );
  }
}
