import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId, Workspaces } from '#platform/access';
import { statusOf } from '#domain/allowances';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { holderRow, liveGrants, type Standing } from '#platform/entitlements';
import { Answers, Choice, Count, Flag, Instant, Nested, NULLABLE, Ratio, Text, Texts } from '#platform/http';
import { holderOfWorkspace, measureLevels, type Quota, QUOTA_CODES, Quotas } from '#platform/quotas';
import { dateOf } from '../../entitlements/holder.dto';

class QuotaUsage {
  @Count('Null for no limit', NULLABLE) limit!: number | null;
  @Count("Null for the operator's calls, which are not counted", NULLABLE) used!: number | null;
  @Count('Never below zero', NULLABLE) remaining!: number | null;
  @Ratio('used as a percentage of limit') percentage!: number | null;
  @Flag('Whether there is no limit') unlimited!: boolean;
  @Instant('When `used` returns to zero', NULLABLE) resets_at!: Date | null;
}

class UsageByQuota {}
for (const quota of QUOTA_CODES) Nested(QuotaUsage)(UsageByQuota.prototype, quota);

class AccountUsage {
  @Text("The workspace's base package. Null for the operator, who has no quotas", NULLABLE) package!:
    string | null;
  @Texts('Its other packages') add_ons!: string[];
  @Choice(['active', 'suspended'], 'A suspended workspace is refused all but this and its billing')
  status!: string;
  @Nested(UsageByQuota, 'The quotas, and the rate limits per minute') usage!: Record<string, QuotaUsage>;
}

@ApiTags('Account')
@Controller('account/usage')
export class AccountUsageController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly workspaces: Workspaces,
    private readonly quotas: Quotas,
  ) {}

  @Get()
  @Action('usage.read')
  @Answers("The workspace's quotas and rate limits, and what it has used. This call is free", AccountUsage)
  async get(@WorkspaceId() workspaceId: string): Promise<AccountUsage> {
    await this.quotas.reportLevels(workspaceId);
    const standings = await this.quotas.standings(workspaceId);
    const levels: Partial<Record<Quota, number>> = standings
      ? {}
      : await this.database.inWorkspace(workspaceId, measureLevels);
    const usage = Object.fromEntries(
      QUOTA_CODES.map((quota) => [quota, viewOf(standings?.get(quota), levels[quota])]),
    );

    const [holder, nowMs] = [holderOfWorkspace(workspaceId), await this.clock.now()];
    return this.database.inSnapshot(await this.workspaces.operatorId(), async (tx) => {
      const grants = await liveGrants({ tx, nowMs }, holder);
      const base = grants.find(({ is_base }) => is_base);
      return {
        package: base?.package_code ?? null,
        add_ons: grants.filter((grant) => grant !== base).map(({ package_code }) => package_code),
        status: base ? statusOf(base, nowMs, (await holderRow(tx, holder)).is_suspended) : 'active',
        usage,
      };
    });
  }
}

function viewOf(standing: Standing | undefined, level: number | undefined): QuotaUsage {
  const { limit = null, remaining = null, percentage = null, window, reason_code } = standing ?? {};
  const used = standing?.used ?? (level === undefined ? null : Math.ceil(level));
  const unlimited = limit === null && reason_code !== 'suspended';
  return { limit, used, remaining, percentage, unlimited, resets_at: dateOf(window?.resetsAtMs) };
}
