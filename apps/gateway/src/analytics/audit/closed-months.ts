import { Injectable } from '@nestjs/common';
import { firstDayOfMonth, formatDay, monthNumberOf, spelledDay } from '#domain/calendar';
import { Clock } from '#platform/clock';
import { groupBy } from '#domain/collections';
import { Database, type WorkspaceTransaction } from '#platform/database';
import {
  Amount,
  Instant,
  invalidRequest,
  Nested,
  notFound,
  NULLABLE,
  requestTypes,
  Text,
} from '#platform/http';
import { JobRunner } from '#platform/jobs';
import { spellMoney } from '#domain/money';
import { mailNotice, publish } from '#platform/outbox';
import { Consistency, watchClosedMonths } from '#platform/read-models';
import { quoted, Refusal, RULES_VERSION } from '#domain/records';
import { monthName, valuationDay } from './differences';
import { MonthEnds } from './month-ends';
import { upgradeDifferences } from './upgrades';
import { ReportRunner } from '../engine/report-runner';
import { Author } from './corrections.dto';

export class ClosedMonth {
  @Text('As YYYY-MM') month!: string;
  @Instant('When it was closed. As `since`, it gives the restatements that explain a difference')
  closed_at!: Date;
  @Nested(Author) closed_by!: Author;
  @Text('The base currency at that time') currency!: string;
  @Amount("MRR at the month's end when it was closed") mrr_at_close!: number;
  @Amount('The same now') mrr!: number;
  @Amount('mrr less mrr_at_close') difference!: number;
  @Text('Set if there is a difference', NULLABLE) notice!: string | null;
  @Amount('The part of the difference that came from an upgrade, whose rules corrected the figure')
  upgrade_difference!: number;
}

type Row = Pick<ClosedMonth, 'month' | 'closed_at' | 'closed_by' | 'currency' | 'mrr'> & {
  rules_version: number;
};

/** Remembers months' MRR as it was signed off, and tells when it moves. Nothing is locked. */
@Injectable()
export class ClosedMonths {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly reports: ReportRunner,
    private readonly consistency: Consistency,
    runner: JobRunner,
  ) {
    runner.serve('closed-months', {
      lanes: 2,
      lanesPerWorkspace: 1,
      run: ({ workspaceId }) => this.announceChanges(workspaceId),
    });
  }

  /** Latest first. */
  async list(workspaceId: string): Promise<ClosedMonth[]> {
    const rows = await this.database.inWorkspace(workspaceId, (tx) =>
      tx.rows<Row>('SELECT month, closed_at, closed_by, currency, mrr, rules_version FROM closed_months'),
    );
    const listed: ClosedMonth[] = [];
    for (const [currency, months] of groupBy(rows, (row) => row.currency)) {
      const figures = await this.figures(workspaceId, currency);
      for (const { month: firstDay, mrr: mrr_at_close, rules_version, ...closing } of months) {
        const [month, number] = [firstDay.slice(0, 7), monthNumberOf(spelledDay(firstDay))];
        const [mrr, upgrade_difference] = [
          figures.mrrOf(number),
          figures.upgradeDifferenceOf(number, rules_version),
        ];
        const byUpgrade =
          upgrade_difference === 0
            ? ''
            : `. An upgrade of Runrate corrected it by ${spellMoney(upgrade_difference, currency)}`;
        const notice = `${month} was closed with an MRR of ${spellMoney(mrr_at_close, currency)}, which is now ${spellMoney(mrr, currency)}${byUpgrade}`;
        listed.push({
          month,
          ...closing,
          mrr_at_close,
          mrr,
          difference: mrr - mrr_at_close,
          notice: mrr === mrr_at_close ? null : notice,
          upgrade_difference,
        });
      }
    }
    return listed.sort((a, b) => (a.month < b.month ? 1 : -1));
  }

  /** Closing a month again accepts its figure as it is now. */
  async close(workspaceId: string, month: number, by: Author): Promise<ClosedMonth | undefined> {
    await this.consistency.caughtUp(workspaceId);
    const { mrrOf, currency, now, today } = await this.figures(workspaceId);
    if (month >= monthNumberOf(today)) throw invalidRequest(`${monthName(month)} has not ended yet`);
    await this.database.inWorkspace(workspaceId, async (tx) => {
      await tx.run(
        `INSERT INTO closed_months (workspace_id, month, closed_at, closed_by, currency, mrr, announced_mrr, rules_version, announced_rules_version)
         VALUES ($1, $2, $3, $4, $5, $6, $6, $7, $7)
         ON CONFLICT (workspace_id, month) DO UPDATE SET closed_at = $3, closed_by = $4, currency = $5, mrr = $6, announced_mrr = $6,
           rules_version = $7, announced_rules_version = $7`,
        [
          workspaceId,
          formatDay(firstDayOfMonth(month)),
          new Date(now),
          JSON.stringify(by),
          currency,
          mrrOf(month),
          RULES_VERSION,
        ],
      );
      // A change may have come between the reading and now.
      await watchClosedMonths(tx, now);
    });
    return (await this.list(workspaceId)).find((closed) => closed.month === monthName(month));
  }

  async reopen(workspaceId: string, text: string): Promise<void> {
    const month = requestTypes.month.read(text);
    const sql = 'DELETE FROM closed_months WHERE month = $1 RETURNING 1';
    const wasClosed =
      !(month instanceof Refusal) &&
      (await this.database.inWorkspace(workspaceId, (tx) =>
        tx.row(sql, [formatDay(firstDayOfMonth(month))]),
      ));
    if (!wasClosed) throw notFound(`There is no closed month ${quoted(text)}`);
  }

  private figures(workspaceId: string, baseCurrency?: string) {
    return this.reports.run(workspaceId, { baseCurrency }, async (context) => {
      const ends = await MonthEnds.stored(context.tx);
      const upgrades = await upgradeDifferences(context.tx);
      const { money, now, today } = context;
      const valueOf = (some: MonthEnds, month: number): number =>
        money.convertAll(some.at(month), valuationDay(context, month));
      return {
        now,
        today,
        mrrOf: (month: number) => valueOf(ends, month),
        upgradeDifferenceOf(month: number, closedByVersion: number): number {
          const without = new MonthEnds().include(ends);
          for (const [version, gained] of upgrades)
            if (version > closedByVersion) without.include(gained, -1);
          return valueOf(ends, month) - valueOf(without, month);
        },
      };
    });
  }

  private async announceChanges(workspaceId: string): Promise<void> {
    // Shards commit one by one, and half of a merge is no change.
    await this.consistency.caughtUp(workspaceId);
    const [months, now] = [await this.list(workspaceId), await this.clock.now()];
    await this.database.inWorkspace(workspaceId, async (tx) => {
      for (const {
        month,
        closed_at,
        currency,
        mrr_at_close,
        mrr,
        difference,
        upgrade_difference,
      } of months.reverse()) {
        const isNews = await tx.row(
          'UPDATE closed_months SET announced_mrr = $2 WHERE month = $1 AND announced_mrr <> $2 AND mrr = $3 RETURNING 1',
          [`${month}-01`, mrr, mrr_at_close],
        );
        if (isNews)
          await publish(
            tx,
            {
              type: 'month.restated',
              data: {
                month,
                closed_at: closed_at.toISOString(),
                currency,
                mrr_at_close,
                mrr,
                difference,
                upgrade_difference,
              },
            },
            now,
          );
      }
      await mailUpgradeNotice(tx, months, now);
    });
  }
}

/** Once for each upgrade, and whether or not the workspace has asked for any mail. */
async function mailUpgradeNotice(
  tx: WorkspaceTransaction,
  months: ClosedMonth[],
  now: number,
): Promise<void> {
  const untold = await tx.rows<{ month: string }>(
    'UPDATE closed_months SET announced_rules_version = $1 WHERE announced_rules_version < $1 RETURNING month',
    [RULES_VERSION],
  );
  const changed = months.filter(
    ({ month, notice, upgrade_difference }) =>
      notice && upgrade_difference !== 0 && untold.some((one) => one.month.startsWith(month)),
  );
  if (changed.length === 0) return;
  const lines = [
    ...changed.map(({ notice }) => `${notice}.`),
    '',
    'No record has changed. The restatements in the dashboard name each customer.',
  ];
  await mailNotice(tx, { title: 'An upgrade has corrected the MRR of closed months', lines }, now);
}
