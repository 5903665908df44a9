// Turns a report's periods into lines of figures, which both its chart and its table show.
import type { ReactNode } from 'react';
import { COLORS, SERIES_COLORS } from '../../charts/palette';
import type { Series } from '../../charts/series-chart';
import type { Unit } from '../../format/numbers';
import { valueLabel } from '../bar/dimensions';
import type { Scope } from '../drill/scope';

/** Lists the customers behind a figure. */
export interface Drill<Period> {
  (scope: Scope, period: Period): ReactNode;
  /** Its list takes `known_at`. No other is offered for a figure of the past. */
  looksBack?: boolean;
}

export interface Measure<Period> {
  label: string;
  unit: Unit;
  of: (period: Period) => number | null;
  /** Without it, the measure is only in the table. */
  plot?: Pick<Series, 'as' | 'color' | 'below'>;
  drill?: Drill<Period>;
  /** Someone is behind a figure of zero, such as a paused customer who leaves. */
  opensAtZero?: (period: Period) => boolean;
  isTotal?: boolean;
  /** It is left out while nothing is behind it. */
  isOptional?: boolean;
  /** Its parts in a breakdown add up to it, so they can be stacked. */
  addsUp?: boolean;
}

export type WithParts<Period> = Period & { breakdown?: Record<string, Period & { label: string }> };

export interface TimelineRow<Period> extends Pick<
  Measure<Period>,
  'label' | 'unit' | 'plot' | 'drill' | 'isTotal'
> {
  periods: (Period | undefined)[];
  values: (number | null)[];
  /** Whether anything is behind each value. */
  isFilled: boolean[];
  part?: Scope['part'];
  /** What a drill-down calls it. */
  subject: string;
}

function lineOf<Period>(measure: Measure<Period>, periods: (Period | undefined)[]): TimelineRow<Period> {
  return {
    ...measure,
    subject: measure.label,
    periods,
    values: periods.map((period) => (period ? measure.of(period) : null)),
    isFilled: periods.map((period) =>
      Boolean(period && (measure.of(period) || measure.opensAtZero?.(period))),
    ),
  };
}

export function linesOfMeasures<Period>(
  measures: Measure<Period>[],
  periods: Period[],
): TimelineRow<Period>[] {
  return measures.flatMap((measure) => {
    const line = lineOf(measure, periods);
    return measure.isOptional && !line.isFilled.includes(true) ? [] : [line];
  });
}

const sizeOf = ({ values }: { values: (number | null)[] }) =>
  values.reduce<number>((sum, value) => sum + Math.abs(value ?? 0), 0);

/** One measure by key, the largest first, and then the whole. Only the first few keys have a colour in the chart. */
export function linesOfParts<Period>(
  measure: Measure<Period>,
  periods: WithParts<Period>[],
  dimension: string,
): TimelineRow<Period>[] {
  const labels = new Map(
    periods.flatMap(({ breakdown = {} }) =>
      Object.entries(breakdown).map(([key, { label }]) => [key, label]),
    ),
  );
  const parts = [...labels]
    .map(([key, name]) => {
      const label = valueLabel(dimension, key, name);
      const line = lineOf<Period>(
        measure,
        periods.map(({ breakdown }) => breakdown?.[key]),
      );
      return {
        ...line,
        label,
        subject: `${measure.label}, ${label}`,
        part: { dimension, key },
        isTotal: false,
      };
    })
    .sort((a, b) => sizeOf(b) - sizeOf(a))
    .map((line, place): TimelineRow<Period> => {
      const color = SERIES_COLORS[place];
      return { ...line, plot: color ? { color, as: measure.addsUp ? 'stack' : 'line' } : undefined };
    });
  return [...parts, { ...lineOf<Period>(measure, periods), label: 'All', isTotal: true, plot: undefined }];
}

/** Keeps a stack as high as its total when it has more parts than colours. */
export function remainderOf<Period>(lines: TimelineRow<Period>[]): Series[] {
  const [first] = lines;
  const rest = lines.filter(({ part, plot }) => part && !plot);
  if (first?.plot?.as !== 'stack' || rest.length === 0) return [];
  const values = first.values.map((_, place) =>
    rest.reduce((sum, line) => sum + (line.values[place] ?? 0), 0),
  );
  return [{ name: `${rest.length} more`, unit: first.unit, values, as: 'stack', color: COLORS.grey }];
}
