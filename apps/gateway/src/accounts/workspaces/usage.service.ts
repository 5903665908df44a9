import { Injectable } from '@nestjs/common';
import { Workspaces } from '#platform/access';
import { statusOf } from '#domain/allowances';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { holderRow, liveGrants, type Standing } from '#platform/entitlements';
import { holderOfWorkspace, measureLevels, type Quota, QUOTA_CODES, Quotas } from '#platform/quotas';
import { dateOf } from '../../entitlements/holder.dto';
import type { AccountUsage, QuotaUsage } from './usage.dto';

@Injectable()
export class WorkspaceUsage {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly workspaces: Workspaces,
    private readonly quotas: Quotas,
  ) {}

  async get(workspaceId: string): Promise<AccountUsage> {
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
