import type { Schemas } from '../api/client';
import { COLORS } from '../charts/palette';
import { addDays } from '../format/dates';
import { humanize } from '../format/words';
import { Followed } from './drill/followed';
import { movements, payingOn, withFilters } from './drill/lists';
import type { Scope } from './drill/scope';
import { subscribersOn } from './drill/subscribers';
import type { Measure } from './timeline/lines';

export type MrrPeriod = Omit<Schemas['MrrPeriodPart'], 'label'>;
type MrrMeasure = Measure<MrrPeriod>;

export const MOVEMENTS = [
  { type: 'new', color: COLORS.green },
  { type: 'expansion', color: COLORS.mint },
  { type: 'reactivation', color: COLORS.blue },
  { type: 'contraction', color: COLORS.amber },
  { type: 'churn', color: COLORS.red },
] as const;

const payingAtEnd: MrrMeasure['drill'] = (scope, { end_date }) => payingOn(end_date, scope);
const subscribersAtEnd: MrrMeasure['drill'] = (scope, { end_date }) => subscribersOn(end_date, scope);

export function followedBetween(scope: Scope, first: string, last: string) {
  return withFilters(scope, (selection) => (
    <Followed
      name={scope.title}
      start={{ customersOn: { ...selection, date: first } }}
      end={{ ...selection, date: last }}
    />
  ));
}

const openingCustomers: MrrMeasure['drill'] = (scope, { date, end_date }) =>
  followedBetween(scope, addDays(date, -1), end_date);

const AMOUNT = { unit: 'money', addsUp: true } as const;

const byType = ({ below }: { below: boolean }) =>
  MOVEMENTS.map(({ type, color }): MrrMeasure => ({
    ...AMOUNT,
    label: humanize(type),
    of: (p) => p[type],
    plot: { as: 'stack', color, below },
    drill: movements(type),
    opensAtZero: (p) => p[`${type}_customers`] > 0,
  }));

const NET_MOVEMENT: MrrMeasure = {
  ...AMOUNT,
  label: 'Net movement',
  of: (p) => p.mrr_diff,
  drill: movements(),
  opensAtZero: (p) => MOVEMENTS.some(({ type }) => p[`${type}_customers`] > 0),
  isTotal: true,
};

/** Some kinds of movement are no body of customers, so they have no MRR, subscribers or rates. */
export const MOVEMENTS_ALONE: MrrMeasure[] = [
  { ...NET_MOVEMENT, plot: { as: 'line', color: COLORS.indigo } },
  ...byType({ below: false }),
];

export const MRR: MrrMeasure[] = [
  {
    ...AMOUNT,
    label: 'MRR',
    of: (p) => p.total_mrr,
    plot: { as: 'area', color: COLORS.indigo },
    drill: payingAtEnd,
    isTotal: true,
  },
  ...byType({ below: true }),
  NET_MOVEMENT,
  { ...AMOUNT, label: 'Exchange rates', of: (p) => p.fx_adjustment, isOptional: true },
  { ...AMOUNT, label: 'ARR', of: (p) => p.total_arr, drill: payingAtEnd },
  { label: 'Quick ratio', unit: 'decimal', of: (p) => p.quick_ratio, drill: movements() },
];

export const SUBSCRIBERS: MrrMeasure[] = [
  {
    label: 'Subscribers',
    unit: 'count',
    of: (p) => p.total_customers,
    plot: { as: 'area', color: COLORS.indigo },
    drill: subscribersAtEnd,
    isTotal: true,
  },
  {
    label: 'New',
    unit: 'count',
    of: (p) => p.new_customers,
    plot: { as: 'stack', color: COLORS.green, below: true },
    drill: movements('new'),
  },
  {
    label: 'Reactivated',
    unit: 'count',
    of: (p) => p.reactivation_customers,
    plot: { as: 'stack', color: COLORS.blue, below: true },
    drill: movements('reactivation'),
  },
  {
    label: 'Churned',
    unit: 'count',
    of: (p) => 0 - p.churn_customers,
    plot: { as: 'stack', color: COLORS.red, below: true },
    drill: movements('churn'),
  },
  { label: 'Seats', unit: 'count', of: (p) => p.quantity, drill: payingAtEnd },
];

export const VALUE: MrrMeasure[] = [
  {
    label: 'ARPA',
    unit: 'money',
    of: (p) => p.arpa,
    plot: { as: 'line', color: COLORS.indigo },
    drill: subscribersAtEnd,
  },
  {
    label: 'Average sale',
    unit: 'money',
    of: (p) => p.asp,
    plot: { as: 'line', color: COLORS.green },
    drill: movements('new'),
  },
  {
    label: 'Lifetime value',
    unit: 'money',
    of: (p) => p.ltv,
    plot: { as: 'bar', color: COLORS.purple, below: true },
    drill: subscribersAtEnd,
  },
  { label: 'Lifetime in months', unit: 'decimal', of: (p) => p.customer_lifetime },
];

const RATE = { unit: 'percent', drill: openingCustomers } as const;

export const CHURN_RATES: MrrMeasure[] = [
  {
    ...RATE,
    label: 'Customer churn',
    of: (p) => p.customer_churn_rate,
    plot: { as: 'line', color: COLORS.indigo },
  },
  { ...RATE, label: 'Gross MRR churn', of: (p) => p.mrr_churn_rate, plot: { as: 'line', color: COLORS.red } },
  {
    ...RATE,
    label: 'Net MRR churn',
    of: (p) => p.net_mrr_churn_rate,
    plot: { as: 'line', color: COLORS.green },
  },
  {
    ...AMOUNT,
    label: 'Churned MRR',
    of: (p) => p.churn,
    drill: movements('churn'),
    opensAtZero: (p) => p.churn_customers > 0,
  },
  { label: 'Churned customers', unit: 'count', of: (p) => p.churn_customers, drill: movements('churn') },
];
