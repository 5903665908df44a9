import { Choice, Count, Flag, Instant, Nested, NULLABLE, Ratio, Text, Texts } from '#platform/http';
import { QUOTA_CODES } from '#platform/quotas';

export class QuotaUsage {
  @Count('Null for no limit', NULLABLE) limit!: number | null;
  @Count("Null for the operator's calls, which are not counted", NULLABLE) used!: number | null;
  @Count('Never below zero', NULLABLE) remaining!: number | null;
  @Ratio('used as a percentage of limit') percentage!: number | null;
  @Flag('Whether there is no limit') unlimited!: boolean;
  @Instant('When `used` returns to zero', NULLABLE) resets_at!: Date | null;
}

class UsageByQuota {}
for (const quota of QUOTA_CODES) Nested(QuotaUsage)(UsageByQuota.prototype, quota);

export class AccountUsage {
  @Text("The workspace's base package. Null for the operator, who has no quotas", NULLABLE) package!:
    string | null;
  @Texts('Its other packages') add_ons!: string[];
  @Choice(['active', 'suspended'], 'A suspended workspace is refused all but this and its billing')
  status!: string;
  @Nested(UsageByQuota, 'The quotas, and the rate limits per minute') usage!: Record<string, QuotaUsage>;
}
