import type { Type } from '@nestjs/common';
import type { Day } from '#domain/calendar';
import { Amount, named, Nested } from '#platform/http';
import { SUMMARY_DAYS_AGO } from '#domain/metrics';
import { ReportEnvelope } from '../engine/report-context';

export const LONGEST_DAYS_AGO = Math.max(...SUMMARY_DAYS_AGO);

/** The days that a summary compares, by the name of each one's figure. */
export function daysAgo(metric: string, today: Day): [name: string, day: Day][] {
  return [
    [`${metric}_current`, today],
    ...SUMMARY_DAYS_AGO.map((days): [string, Day] => [`${metric}_${days}`, today - days]),
  ];
}

/** The body of a summary of one amount. */
export function DaysAgoSummary(
  title: string,
  metric: string,
  description: string,
): Type<ReportEnvelope & { summary: Record<string, number> }> {
  const Figures = named(class {}, `${title}Figures`);
  for (const [name, day] of daysAgo(metric, 0))
    Amount(`${description} ${day === 0 ? 'now' : `${-day} days ago`}`)(Figures.prototype, name);
  class Body extends ReportEnvelope {
    @Nested(Figures) summary!: Record<string, number>;
  }
  return named(Body, `${title}Summary`);
}
