import { ApiExtraModels, ApiProperty, getSchemaPath } from '@nestjs/swagger';
import { compareText, groupBy } from '#domain/collections';
import { Amount, Count, Field, Nested, NULLABLE, Ratio } from '#platform/http';
import { countryFigures, funnelBetween, type Territory } from '#domain/metrics';
import { fieldTypes } from '#domain/records';
import { failureRates } from '../../cash/failures';
import { breakdownNamed } from '../../engine/selection/read-selection';
import { firstDayOf, loadJourneys } from '../../leads/journeys';
import { defineReport } from '../../engine/define-report';
import { mrrSeries } from '../mrr-series';
import { periodRange } from '../../engine/period-range';
import { type ReportContext, ReportEnvelope } from '../../engine/report-context';
import { ReportQuery, sortOrder } from '../../engine/report-query';

const SORTS = [
  'country',
  'current_mrr',
  'subscribers',
  'arpa',
  'asp',
  'customer_churn_rate',
  'net_mrr_churn',
  'ltv',
  'leads',
  'leads_converted',
  'lead_conversion_rate',
  'new_trials',
  'trials_converted',
  'trial_conversion_rate',
  'payment_failure_rate',
  'mrr_percent',
  'subscribers_percent',
  'leads_percent',
  'trials_percent',
] as const;

class MapQuery extends ReportQuery {
  @Field(fieldTypes.oneOf(SORTS), 'current_mrr by default') sort: (typeof SORTS)[number] = 'current_mrr';
  @Field(sortOrder, 'desc by default') order: 'asc' | 'desc' = 'desc';
}

class CountryFigures {
  @Amount("MRR at the last period's end, or now") current_mrr!: number;
  @Count('Customers paying then') subscribers!: number;
  @Amount('current_mrr / subscribers', NULLABLE) arpa!: number | null;
  @Amount("New MRR / new customers, over all the range's periods", NULLABLE) asp!: number | null;
  @Ratio("The mean of the periods' customer churn rates, as a fraction") customer_churn_rate!: number | null;
  @Ratio("The mean of the periods' net MRR churn rates, as a fraction") net_mrr_churn!: number | null;
  @Amount("The MRR report's ltv in the last period", NULLABLE) ltv!: number | null;
  @Count('Customers created in the periods') leads!: number;
  @Count('Those of them who have had MRR by now') leads_converted!: number;
  @Ratio('leads_converted as a percentage of leads') lead_conversion_rate!: number | null;
  @Count('Trials started in the periods') new_trials!: number;
  @Count('Those of them that have converted by now') trials_converted!: number;
  @Ratio('trials_converted as a percentage of new_trials') trial_conversion_rate!: number | null;
  @Ratio("The failure rate report's failed_pct over the periods") payment_failure_rate!: number | null;
  @Ratio('current_mrr as a percentage of the total') mrr_percent!: number | null;
  @Ratio('subscribers as a percentage of the total') subscribers_percent!: number | null;
  @Ratio('leads as a percentage of the total') leads_percent!: number | null;
  @Ratio('new_trials as a percentage of the total') trials_percent!: number | null;
}

type Country = [code: string, figures: CountryFigures];

@ApiExtraModels(CountryFigures)
class Countries {
  @ApiProperty({
    type: 'object',
    additionalProperties: { $ref: getSchemaPath(CountryFigures) },
    description: 'By ISO 3166 code in upper case; `~` is the customers with no country',
  })
  list!: Record<string, CountryFigures>;
}

class MapReport extends ReportEnvelope {
  @Nested(Countries) result!: Countries;
}

export const map = defineReport({
  name: 'map',
  summary: 'MRR, churn, leads and failed payments by country',
  query: MapQuery,
  body: MapReport,
  async run(context, query) {
    const selection = context.selection.brokenDownBy(breakdownNamed('country'));
    const countries = await loadCountries({ ...context, selection });
    return { result: { list: Object.fromEntries(sortCountries(countries, query)) } };
  },
  csvRows: ({ result }) => Object.entries(result.list).map(([country, figures]) => ({ country, ...figures })),
});

async function loadCountries(context: ReportContext): Promise<Country[]> {
  const { periods, today } = context;
  const journeys = await loadJourneys(context, 'the map');
  const range = periodRange(context, { dataStart: firstDayOf(journeys) });
  if (range.last < range.first) return [];
  const days = { first: periods.firstDay(range.first), last: Math.min(periods.lastDay(range.last), today) };
  const series = await mrrSeries(context, range);
  const failures = await failureRates(context, days);
  const journeysByCountry = groupBy(journeys, ({ bucket }) => bucket);
  const basis = { rows: series.whole, funnel: funnelBetween(journeys, days.first, days.last) };
  const codes = new Set([...series.parts.keys(), ...journeysByCountry.keys(), ...failures.keys()]);
  return [...codes].flatMap((code): Country[] => {
    const country = {
      rows: series.parts.get(code) ?? [],
      funnel: funnelBetween(journeysByCountry.get(code) ?? [], days.first, days.last),
    };
    if (isQuiet(country) && !failures.has(code)) return [];
    return [[code, { ...countryFigures(country, basis), payment_failure_rate: failures.get(code) ?? null }]];
  });
}

function isQuiet({ rows, funnel }: Territory): boolean {
  return (
    funnel.leads + funnel.trials === 0 && rows.every((row) => row.total_customers + row.churn_customers === 0)
  );
}

/** Null goes last in either order. */
function sortCountries(countries: Country[], { sort, order }: MapQuery): Country[] {
  const direction = order === 'asc' ? 1 : -1;
  return countries.sort(([codeA, a], [codeB, b]) => {
    const byCode = compareText(codeA, codeB);
    if (sort === 'country') return direction * byCode;
    const byPresence = Number(a[sort] === null) - Number(b[sort] === null);
    return byPresence || direction * ((a[sort] ?? 0) - (b[sort] ?? 0)) || byCode;
  });
}
