import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId, Workspaces } from '#platform/access';
import { type Interval, Periods } from '#domain/calendar';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { liveGrants } from '#platform/entitlements';
import { Amount, Answers, Choice, Count, Flag, Instant, NULLABLE, Text } from '#platform/http';
import { summaryOf } from '#domain/metrics';
import { DEFAULT_PACKAGE, FALLBACK_PACKAGE, holderOfWorkspace } from '#platform/quotas';
import { loadTallies } from '../mrr/mrr-series';
import { ReportRunner } from '../engine/report-runner';

const CYCLES: Record<Interval, string> = {
  day: 'daily',
  week: 'weekly',
  month: 'monthly',
  quarter: 'quarterly',
  year: 'yearly',
};

class AccountPlan {
  @Text("The subscription's plan, or with none the workspace's package") plan!: string;
  @Text('The package that sets the quotas') package!: string;
  @Choice(['active', 'trialing', 'past_due', 'cancelled'], '`active` also with no subscription')
  status!: string;
  @Choice(Object.values(CYCLES), 'How often it is billed', NULLABLE) billing_cycle!: string | null;
  @Instant('Of the running period', NULLABLE) current_period_start!: string | null;
  @Instant('Of the running period', NULLABLE) current_period_end!: string | null;
  @Flag('Whether it ends rather than renews') cancel_at_period_end!: boolean;
  @Amount('Always null: no package limits it', NULLABLE) mrr_limit!: null;
  @Amount("The workspace's MRR") current_mrr!: number;
  @Count('Always null: no package limits them', NULLABLE) customer_limit!: null;
  @Count('Its paying customers') current_customers!: number;
}

/** What this needs of billing's stored subscription. */
interface OwnSubscription {
  planId: string;
  status: string;
  currentPeriodStart: string;
  currentPeriodEnd: string;
  cancelAtPeriodEnd: boolean;
  internal: { interval: Interval };
}

@ApiTags('Account')
@Controller('account/billing')
export class AccountPlanController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly workspaces: Workspaces,
    private readonly reports: ReportRunner,
  ) {}

  @Get()
  @Action('account_billing.read')
  @Answers("The workspace's own plan with the operator", AccountPlan)
  async get(@WorkspaceId() workspaceId: string): Promise<AccountPlan> {
    const nowMs = await this.clock.now();
    const { grants, latest } = await this.database.inSnapshot(
      await this.workspaces.operatorId(),
      async (tx) => ({
        grants: await liveGrants({ tx, nowMs }, holderOfWorkspace(workspaceId)),
        latest: await tx.row<{ value: OwnSubscription }>(
          `SELECT value FROM billing_subscriptions WHERE customer_id = $1
         ORDER BY value ->> 'status' = 'canceled', written_at DESC LIMIT 1`,
          [workspaceId],
        ),
      }),
    );
    const { mrr_current, subscribers_current } = await this.reports.run(workspaceId, {}, async (context) => {
      const { today } = context;
      return summaryOf(
        (await loadTallies(context, new Periods('day'), { first: today, last: today })).whole,
        today,
      );
    });
    const live = latest?.value.status === 'canceled' ? undefined : latest?.value;
    const packageCode =
      grants.find(({ is_base }) => is_base)?.package_code ?? (latest ? FALLBACK_PACKAGE : DEFAULT_PACKAGE);
    return {
      plan: live?.planId ?? packageCode,
      package: packageCode,
      status: live?.status ?? (latest ? 'cancelled' : 'active'),
      billing_cycle: live ? CYCLES[live.internal.interval] : null,
      current_period_start: live?.currentPeriodStart ?? null,
      current_period_end: live?.currentPeriodEnd ?? null,
      cancel_at_period_end: live?.cancelAtPeriodEnd ?? false,
      mrr_limit: null,
      current_mrr: mrr_current ?? 0,
      customer_limit: null,
      current_customers: subscribers_current ?? 0,
    };
  }
}
