import type { Interval } from '#domain/calendar';
import { Amount, Choice, Count, Flag, Instant, NULLABLE, Text } from '#platform/http';

export const CYCLES: Record<Interval, string> = {
  day: 'daily',
  week: 'weekly',
  month: 'monthly',
  quarter: 'quarterly',
  year: 'yearly',
};

export class AccountPlan {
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
