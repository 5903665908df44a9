import { type Day, formatDay, type Periods } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import { Fraction } from '#domain/money';
import { asPercentage, percentage, ratio } from './ratios';
import { SUMMARY_DAYS_AGO } from './summary';

/** Customers who reached each stage on the same days. Null is a stage not reached by now. */
export interface Journey {
  lead: Day | null;
  trial: Day | null;
  paid: Day | null;
  /** The trial may still convert. */
  isTrialOpen: boolean;
  customers: number;
}

const EMPTY_FUNNEL = {
  leads: 0,
  leadsTrialed: 0,
  leadsConverted: 0,
  leadDays: 0,
  trials: 0,
  trialsOpen: 0,
  trialsConverted: 0,
  trialDays: 0,
  conversions: 0,
};

/** The leads and trials that began in one span of days with what has become of them, and its first payments. */
export type Funnel = typeof EMPTY_FUNNEL;

/** Null for one who has not paid. A record made after its first payment, as in a migration, took no time. */
export function daysToPay({ lead, paid }: Journey): number | null {
  return lead === null || paid === null ? null : Math.max(0, paid - lead);
}

/** By the span that `spanOf` gives each day. */
function tallyFunnels(journeys: readonly Journey[], spanOf: (day: Day) => number): Map<number, Funnel> {
  const funnels = new Map<number, Funnel>();
  const funnelOf = (day: Day): Funnel => getOrCreate(funnels, spanOf(day), () => ({ ...EMPTY_FUNNEL }));
  for (const journey of journeys) {
    const { lead, trial, paid, isTrialOpen, customers } = journey;
    if (lead !== null) {
      const funnel = funnelOf(lead);
      funnel.leads += customers;
      if (trial !== null) funnel.leadsTrialed += customers;
      if (paid !== null) funnel.leadsConverted += customers;
      funnel.leadDays += customers * (daysToPay(journey) ?? 0);
    }
    if (trial !== null) {
      const funnel = funnelOf(trial);
      funnel.trials += customers;
      if (isTrialOpen) funnel.trialsOpen += customers;
      if (paid !== null && paid >= trial) {
        funnel.trialsConverted += customers;
        funnel.trialDays += customers * (paid - trial);
      }
    }
    if (paid !== null) funnelOf(paid).conversions += customers;
  }
  return funnels;
}

/** Both days are included. */
export function funnelBetween(journeys: readonly Journey[], first: Day, last: Day): Funnel {
  return tallyFunnels(journeys, (day) => Number(day >= first && day <= last)).get(1) ?? EMPTY_FUNNEL;
}

const RATES = {
  lead_to_trial_rate: ({ leadsTrialed, leads }: Funnel) => ratio(leadsTrialed, leads),
  trial_to_paid_rate: ({ trialsConverted, trials }: Funnel) => ratio(trialsConverted, trials),
  lead_to_paid_rate: ({ leadsConverted, leads }: Funnel) => ratio(leadsConverted, leads),
};

type RateName = keyof typeof RATES;
type Rates = Record<RateName | `${RateName}_percent_change`, number | null>;

interface Forecasts {
  leads_forecast: number;
  trials_forecast: number;
  conversions_forecast: number;
  trial_to_paid_rate_forecast: number | null;
}

/** One period of the leads report. */
export interface FunnelRow extends Rates, Partial<Forecasts> {
  date: string;
  end_date: string;
  leads: number;
  leads_percent_change: number | null;
  trials: number;
  trials_percent_change: number | null;
  leads_trialed: number;
  leads_converted: number;
  trials_converted: number;
  conversions: number;
  lead_to_paid_days: number | null;
  trial_to_paid_days: number | null;
}

/** A row for each of the periods that `indexes` names. `journeys` must hold all of history. */
export function funnelTimeline(
  journeys: readonly Journey[],
  periods: Periods,
  indexes: readonly number[],
  today: Day,
): FunnelRow[] {
  const funnels = tallyFunnels(journeys, (day) => periods.indexOf(day));
  return indexes.map((index) => {
    const funnel = funnels.get(index) ?? EMPTY_FUNNEL;
    const before = funnels.get(index - 1) ?? EMPTY_FUNNEL;
    const [first, last] = [periods.firstDay(index), periods.lastDay(index)];
    return {
      date: formatDay(first),
      end_date: formatDay(last),
      leads: funnel.leads,
      leads_percent_change: percentage(funnel.leads - before.leads, before.leads),
      trials: funnel.trials,
      trials_percent_change: percentage(funnel.trials - before.trials, before.trials),
      leads_trialed: funnel.leadsTrialed,
      leads_converted: funnel.leadsConverted,
      trials_converted: funnel.trialsConverted,
      conversions: funnel.conversions,
      ...ratesOf(funnel, before),
      lead_to_paid_days: ratio(funnel.leadDays, funnel.leadsConverted)?.round() ?? null,
      trial_to_paid_days: ratio(funnel.trialDays, funnel.trialsConverted)?.round() ?? null,
      ...(index === periods.indexOf(today) &&
        forecastsOf(
          funnel,
          funnelBetween(journeys, first - TRIAL_HISTORY_DAYS, first - 1),
          Fraction.of(last - first + 1, today - first + 1),
        )),
    };
  });
}

const TRIAL_HISTORY_DAYS = 365;

function ratesOf(funnel: Funnel, before: Funnel): Rates {
  const entries = Object.entries(RATES).flatMap(([name, rateOf]) => {
    const rate = rateOf(funnel);
    const perEarlierRate = rateOf(before)?.reciprocal();
    const change = rate && perEarlierRate ? rate.times(perEarlierRate).minus(Fraction.of(1)) : null;
    return [
      [name, asPercentage(rate)],
      [`${name}_percent_change`, asPercentage(change)],
    ];
  });
  return Object.fromEntries(entries) as Rates;
}

/** Counts go on at their pace so far. Open trials convert as the settled ones of `history` did. */
function forecastsOf(funnel: Funnel, history: Funnel, stretch: Fraction): Forecasts {
  const atPace = (count: number): number => stretch.times(Fraction.of(count)).round();
  const { trials, trialsOpen, trialsConverted } = funnel;
  const stillToConvert =
    trialsOpen === 0
      ? Fraction.ZERO
      : ratio(trialsOpen * history.trialsConverted, history.trials - history.trialsOpen);
  return {
    leads_forecast: atPace(funnel.leads),
    trials_forecast: atPace(trials),
    conversions_forecast: atPace(funnel.conversions),
    trial_to_paid_rate_forecast:
      trials === 0 || stillToConvert === null
        ? null
        : asPercentage(stillToConvert.plus(Fraction.of(trialsConverted)).times(Fraction.of(1, trials))),
  };
}

export const FUNNEL_SUMMARY_METRICS = ['leads', 'trials'] as const;

export type FunnelSummary = Record<
  `${(typeof FUNNEL_SUMMARY_METRICS)[number]}${'' | '_percentage_change'}_${(typeof SUMMARY_DAYS_AGO)[number]}`,
  number | null
>;

/** Windows that end on `last`, each against the window before it. */
export function funnelSummary(journeys: readonly Journey[], last: Day): FunnelSummary {
  const summary: Partial<FunnelSummary> = {};
  for (const days of SUMMARY_DAYS_AGO) {
    const windowTo = (end: Day): Funnel => funnelBetween(journeys, end - days + 1, end);
    const [latest, before] = [windowTo(last), windowTo(last - days)];
    for (const metric of FUNNEL_SUMMARY_METRICS) {
      summary[`${metric}_${days}`] = latest[metric];
      summary[`${metric}_percentage_change_${days}`] = percentage(
        latest[metric] - before[metric],
        before[metric],
      );
    }
  }
  return summary as FunnelSummary;
}
