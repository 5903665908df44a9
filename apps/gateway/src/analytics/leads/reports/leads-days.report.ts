import { Count, Nested, NULLABLE, Ratio } from '#platform/http';
import { type ConversionBucket, conversionBuckets } from '#domain/metrics';
import { loadJourneys } from '../journeys';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { ReportQuery } from '../../engine/report-query';

class ConversionDays implements ConversionBucket {
  @Count('The fewest days from creation to first MRR in this bucket') days!: number;
  @Count('The most; null in the last bucket', NULLABLE) max_days!: number | null;
  @Count('Leads who took that long') count!: number;
  @Ratio('Their percentage of the converted leads') percent!: number | null;
}

class ConversionDaysReport extends ReportEnvelope {
  @Nested([ConversionDays]) result!: ConversionBucket[];
}

export const leadsDays = defineReport({
  name: 'leads-days',
  summary: 'How many days the leads created in the range took to pay',
  query: ReportQuery,
  body: ConversionDaysReport,
  async run(context) {
    const { first, last } = context.days;
    const journeys = await loadJourneys(context, 'leads');
    const created = journeys.filter(({ lead }) => lead !== null && lead >= (first ?? lead) && lead <= last);
    return { result: conversionBuckets(created) };
  },
});
