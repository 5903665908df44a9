// Which customers are a company, and what its properties should say.
import { getOrCreate } from '#domain/collections';
import { Parameters } from '#platform/database';
import { formatMinorUnits } from '#domain/money';
import type { CustomerStatus } from '#platform/read-models';
import { customerDetail, type StoredCustomer } from '../../analytics/customers/customer-views';
import type { ReportContext } from '../../analytics/engine/report-context';
import { selectedCustomers } from '../../analytics/engine/selection/selected-customers';
import { type Company, PROPERTY_NAMES, type PropertyName } from './hubspot-api';

const COMPANY_ID_VARIABLE = 'hubspot_company_id';
/** An address there says nothing about where someone works. */
const PUBLIC_MAIL =
  /^(gmail|googlemail|yahoo|ymail|hotmail|outlook|live|msn|icloud|me|mac|aol|proton|protonmail|pm|gmx|web|mail|yandex|qq|163|fastmail|hey)(\.com?)?\.[a-z]{2,3}$/;
/** A company of several customers has the first of these that any has. */
const STATUS_ORDER: CustomerStatus[] = [
  'past_due',
  'active',
  'paused',
  'trialing',
  'canceled',
  'trial_ended',
  'lead',
];

interface Member {
  mrr: number;
  plans: string[];
  status: CustomerStatus;
  paidStarted: string | null;
}

export class Members {
  private readonly byKey = new Map<string, Member[]>();
  /** Customers that no company has taken yet. */
  unmatched = 0;

  static async load(context: ReportContext): Promise<Members> {
    const members = new Members();
    const parameters = new Parameters();
    const query = `SELECT * FROM ${selectedCustomers(context, parameters)}`;
    for await (const stored of context.tx.stream<StoredCustomer>(query, parameters.values)) {
      members.unmatched++;
      const key = keyOf(stored);
      if (key === null) continue;
      const {
        mrr,
        status,
        paid_started: paidStarted,
        current_subscriptions,
      } = customerDetail(context, stored);
      const plans = current_subscriptions.map(({ name }) => name);
      getOrCreate(members.byKey, key, () => []).push({ mrr, plans, status, paidStarted });
    }
    return members;
  }

  /** Only once, so that two companies with one domain do not both show its revenue. */
  take({ id, properties }: Company): Member[] {
    const domain = properties.domain
      ?.trim()
      .toLowerCase()
      .replace(/^www\./, '');
    return [`id ${id}`, `domain ${domain ?? ''}`].flatMap((key) => {
      const members = this.byKey.get(key) ?? [];
      this.byKey.delete(key);
      this.unmatched -= members.length;
      return members;
    });
  }
}

function keyOf({ custom_variables, email }: StoredCustomer): string | null {
  const companyId = custom_variables[COMPANY_ID_VARIABLE]?.trim();
  if (companyId) return `id ${companyId}`;
  const domain = /@([^@\s]+)$/.exec(email?.trim().toLowerCase() ?? '')?.[1];
  return domain && !PUBLIC_MAIL.test(domain) ? `domain ${domain}` : null;
}

/** An empty text clears a property. */
export function propertiesOf(members: Member[], currency: string): Record<PropertyName, string> {
  const mrr = members.reduce((total, member) => total + member.mrr, 0);
  return {
    runrate_mrr: members.length === 0 ? '' : formatMinorUnits(mrr, currency, ''),
    runrate_plan_name: [...new Set(members.flatMap(({ plans }) => plans))].sort().join(', '),
    runrate_subscription_status:
      STATUS_ORDER.find((status) => members.some((member) => member.status === status)) ?? '',
    runrate_paid_started: members.flatMap(({ paidStarted }) => paidStarted ?? []).sort()[0] ?? '',
  };
}

export function differs({ properties }: Company, wanted: Record<PropertyName, string>): boolean {
  // HubSpot may give 49.50 back as 49.5.
  const plain = (name: PropertyName, text: string) =>
    name === 'runrate_mrr' ? text.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1') : text;
  return PROPERTY_NAMES.some((name) => plain(name, properties[name] ?? '') !== plain(name, wanted[name]));
}
