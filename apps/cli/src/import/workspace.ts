import { type Plan, planReader, Refusal, type Settings } from '#domain/records';
import type { ApiClient } from '../client/api-client';

/** What the server already knows that bears on an import. */
export interface Workspace {
  baseCurrency: string;
  plans: Plan[];
}

interface PlansPage {
  result: { list: unknown[]; next_offset: number | null };
}

export const DEFAULT_SOURCE = 'api';

/** Also proves the address, the key and the data source before any row is sent. */
export async function describeWorkspace(client: ApiClient, source = DEFAULT_SOURCE): Promise<Workspace> {
  const settings = await client.get<Settings>('/settings');
  const plans: Plan[] = [];
  for (let offset: number | null = 0; offset !== null;) {
    const { result }: PlansPage = await client.get('/data/plans', { source, offset: String(offset) });
    for (const listed of result.list) {
      const plan = planReader.read(listed);
      if (plan instanceof Refusal) throw new Error(`the server listed a plan whose ${plan.reason}`);
      plans.push(plan);
    }
    offset = result.next_offset ?? null;
  }
  return { baseCurrency: settings.base_currency.toLowerCase(), plans };
}
