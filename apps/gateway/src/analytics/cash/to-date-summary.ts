import type { Type } from '@nestjs/common';
import { isWithin, type Measure, percentChange, pointChange, TO_DATE, toDateSpans } from '#domain/cash';
import { Amount, Count, named, Nested, Ratio } from '#platform/http';
import { defineReport } from '../engine/define-report';
import { type ReportContext, ReportEnvelope } from '../engine/report-context';
import { ReportQuery } from '../engine/report-query';
import { forEachPosting } from './cash-postings';

/** Each kind of figure is described and compared in its own way. */
const KINDS = {
  amount: { describe: Amount, change: { suffix: 'change_pct', of: percentChange, unit: 'percent' } },
  rate: { describe: Ratio, change: { suffix: 'change', of: pointChange, unit: 'percentage points' } },
  count: { describe: Count, change: null },
};

export interface SummaryFigure<Figures> {
  /** What follows `mtd`, `qtd` or `ytd` in the field's name. */
  suffix: string;
  kind: keyof typeof KINDS;
  description: string;
  of: (figures: Figures) => number | null;
}

interface SummaryDefinition<Figures> {
  name: string;
  summary: string;
  /** In OpenAPI. */
  typeName: string;
  measure: Measure<Figures>;
  figures: SummaryFigure<Figures>[];
}

type Summary = Record<string, number | null>;

/** Makes a report of the month, quarter and year to date, each beside the one before. */
export function defineToDateSummary<Figures>(definition: SummaryDefinition<Figures>): Type {
  class SummaryReport extends ReportEnvelope {
    @Nested(summaryType(definition)) summary!: Summary;
  }
  return defineReport({
    name: definition.name,
    summary: definition.summary,
    isAsOfToday: true,
    query: ReportQuery,
    body: named(SummaryReport, `${definition.typeName}Report`),
    run: async (context) => ({ summary: await summarize(context, definition) }),
  });
}

function summaryType<Figures>({ typeName, figures }: SummaryDefinition<Figures>): Type {
  class Fields {}
  for (const [prefix, interval] of Object.entries(TO_DATE)) {
    for (const { suffix, kind, description } of figures) {
      const { describe, change } = KINDS[kind];
      const field = prefix + suffix;
      describe(`${description}, this ${interval} so far`)(Fields.prototype, field);
      describe(`${description}, last ${interval} up to the same day`)(Fields.prototype, `prev_${field}`);
      if (change) Ratio(`The change, in ${change.unit}`)(Fields.prototype, `${field}_${change.suffix}`);
    }
  }
  return named(Fields, typeName);
}

async function summarize<Figures>(
  context: ReportContext,
  { measure, figures }: SummaryDefinition<Figures>,
): Promise<Summary> {
  const windows = Object.entries(TO_DATE).map(([prefix, interval]) => ({
    prefix,
    spans: toDateSpans(interval, context.today),
    current: measure.newTally(),
    previous: measure.newTally(),
  }));
  const days = { first: Math.min(...windows.map(({ spans }) => spans.previous.first)), last: context.today };
  await forEachPosting(context, measure, days, (posting) => {
    for (const { spans, current, previous } of windows) {
      if (isWithin(posting.day, spans.current)) current.add(posting);
      if (isWithin(posting.day, spans.previous)) previous.add(posting);
    }
  });

  const summary: Summary = {};
  for (const { prefix, current, previous } of windows) {
    for (const { suffix, kind, of } of figures) {
      const { change } = KINDS[kind];
      const field = prefix + suffix;
      const [now, before] = [of(current.figures()), of(previous.figures())];
      summary[field] = now;
      summary[`prev_${field}`] = before;
      if (change) summary[`${field}_${change.suffix}`] = change.of(now, before);
    }
  }
  return summary;
}
