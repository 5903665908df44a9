import type { BillingInterval } from '#domain/mrr';
import type { Customer, Plan } from '#domain/records';
import { KeyedNumbers, KeyIndex } from '../compact/key-index';
import { Palette } from '../compact/palette';
import { detached } from '../compact/text-list';
import { describeInterval, simplified } from '../values/intervals';

/** HTML tags and a terminal's colour codes. */
const MARKUP = /<\/?\w{1,10}>|\p{Cc}\[[\d;]{0,20}m/gu;
export const UNNAMED_PLAN = 'Subscription';

/** The customers and plans that lines can refer to: given in a file, on the server, or derived. */
export class Catalog {
  readonly plans = new Map<string, Plan>();
  /** Only the currencies that a plans file spelled out. */
  readonly statedPlanCurrencies = new Map<string, string>();
  private readonly plansByName = new Map<string, Map<string, Plan>>();
  private readonly customerCurrencies = new KeyedNumbers();
  private readonly currencies = new Palette<string | null>();
  private readonly looseCustomerIds = new KeyIndex();
  private readonly lastDerived = new Map<string, { interval: BillingInterval; plan: Plan }>();
  private readonly derivedIds = new Set<string>();

  /** Returns true if another customer's id differs from this one only in case, spacing or punctuation. */
  addCustomer({ id, currency }: Customer): boolean {
    const isNew = this.customerCurrencies.set(id, this.currencies.numberOf(currency)) === undefined;
    const looseId = id
      .replace(MARKUP, '')
      .toLowerCase()
      .replace(/(?<!\d)[\s\p{P}]|[\s\p{P}](?!\d)/gu, '');
    return !this.looseCustomerIds.addNew(looseId) && isNew;
  }

  /** Null for a customer with none, and undefined for one that is not known. */
  currencyOfCustomer(id: string): string | null | undefined {
    const number = this.customerCurrencies.get(id);
    return number === undefined ? undefined : this.currencies.at(number);
  }

  addPlan(plan: Plan): void {
    this.plans.set(plan.id, plan);
    const namesakes = this.plansByName.get(plan.name.toLowerCase()) ?? new Map<string, Plan>();
    this.plansByName.set(plan.name.toLowerCase(), namesakes.set(plan.id, plan));
  }

  /** The plan with this id, else the only one with this name and interval. Never one that was derived. */
  findPlan(reference: string, interval: BillingInterval | null): Plan | undefined {
    const fits = (plan: Plan) => !interval || describeInterval(plan) === describeInterval(interval);
    const byId = this.plans.get(reference);
    if (byId && fits(byId)) return byId;
    if (this.plansByName.size === 0) return undefined;
    const [only, other] = this.namesakes(reference).filter((plan) => fits(plan) && !isDerived(plan));
    return other ? undefined : only;
  }

  /** The intervals with which earlier imports derived a plan of this name. */
  earlierIntervals(name: string): BillingInterval[] {
    return this.namesakes(name).filter(isDerived);
  }

  /** The same few plans are derived for row after row, so each is made once. */
  derivedPlan(name: string, interval: BillingInterval, currency: string): Plan {
    const known = this.lastDerived.get(name);
    const isSame = known && sameInterval(known.interval, interval) && known.plan.currency === currency;
    if (isSame) return known.plan;
    const plan = derivePlan(known?.plan.name ?? detached(name), interval, currency);
    this.lastDerived.set(plan.name, { interval, plan });
    return plan;
  }

  /** True the first time that a derived plan is offered. */
  addDerivedPlan(plan: Plan): boolean {
    if (this.derivedIds.has(plan.id)) return false;
    this.derivedIds.add(plan.id);
    this.plans.set(plan.id, plan);
    return true;
  }

  private namesakes(name: string): Plan[] {
    return [...(this.plansByName.get(name.toLowerCase())?.values() ?? [])];
  }
}

/**
 * The interval is part of a derived plan's id. So one name can be sold by the month and by the year, and no
 * later import can change what an earlier one's lines are worth.
 */
function derivePlan(name: string, interval: BillingInterval, currency: string): Plan {
  const { billing_freq, billing_freq_count } = simplified(interval);
  return {
    id: derivedId(name, interval),
    name,
    billing_freq,
    billing_freq_count,
    currency,
    product_name: null,
  };
}

export function isUnnamedPlan(name: string): boolean {
  return name.replace(/ \d+$/, '') === UNNAMED_PLAN;
}

function derivedId(name: string, interval: BillingInterval): string {
  return `${name} (${describeInterval(interval)})`;
}

function sameInterval(one: BillingInterval, other: BillingInterval): boolean {
  return one.billing_freq === other.billing_freq && one.billing_freq_count === other.billing_freq_count;
}

function isDerived(plan: Plan): boolean {
  return plan.id === derivedId(plan.name, plan);
}
