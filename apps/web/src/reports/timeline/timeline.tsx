import type { UseQueryResult } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Chart } from '../../charts/chart';
import { formatPeriod, periodEnd, dayIn, readInstant } from '../../format/dates';
import { exportValue } from '../../format/numbers';
import { useWorkspaceSettings } from '../../session/workspace-settings';
import { withUnit } from '../../tables/columns';
import { csvText } from '../../tables/csv';
import { ExportButton } from '../../tables/export-button';
import { Card, Switch } from '../../ui/layout';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Picker } from '../../ui/picker';
import { useDrill } from '../drill/use-drill';
import { useView, type View } from '../view';
import {
  type TimelineRow,
  linesOfMeasures,
  linesOfParts,
  type Measure,
  remainderOf,
  type WithParts,
} from './lines';
import { TimelineTable } from './timeline-table';

interface Report<Period> {
  currency: string;
  breakdown?: string;
  result: WithParts<Period>[];
}

interface TimelineProps<Period> {
  title: string;
  note?: string;
  query: UseQueryResult<Report<Period>>;
  measures: Measure<Period>[];
  /** The table is shown below the chart, and not in its place. */
  withTable?: boolean;
  height?: number;
  empty?: string;
  actions?: ReactNode;
  /** For a report whose `date` is not the period's first day. */
  headingOf?: (period: Period) => string;
  /** Instead of the bar's. */
  view?: Pick<View, 'selection' | 'interval'>;
}

export type Shown = 'chart' | 'table';
export const CHART_OR_TABLE = [
  ['chart', 'Chart'],
  ['table', 'Table'],
] as const;

/** A report by period, as a chart and a table. Each bar, point and cell opens the customers behind it. */
export function Timeline<Period extends { date: string }>(props: TimelineProps<Period>) {
  const { title, note, query, withTable, height = 280, empty, actions, headingOf } = props;
  const barView = useView();
  const { selection, interval } = props.view ?? barView;
  const { knownAt } = barView;
  const today = dayIn(useWorkspaceSettings().timezone, readInstant(knownAt ?? '') ?? undefined);
  const measures = props.measures.map((measure) =>
    knownAt && !measure.drill?.looksBack ? { ...measure, drill: undefined } : measure,
  );
  const [shown, setShown] = useState<Shown>('chart');
  const [splitLabel, setSplitLabel] = useState<string>();
  const [drillDialog, openDrill] = useDrill();

  const { result: periods = [], currency = '', breakdown } = query.data ?? {};
  const split =
    breakdown && (measures.find(({ label }) => label === splitLabel) ?? measures.find(({ plot }) => plot));
  const lines = split ? linesOfParts(split, periods, breakdown) : linesOfMeasures<Period>(measures, periods);
  const plotted = lines.flatMap((line) => (line.plot ? [{ line, ...line.plot, ...pickFigures(line) }] : []));
  const headings = periods.map((period) => headingOf?.(period) ?? formatPeriod(period.date, interval));
  const last = periods.at(-1)?.date;
  const isRunning = last !== undefined && last <= today && today <= periodEnd(last, interval);
  const isEmpty = !lines.some(({ isFilled }) => isFilled.includes(true));

  function drill(line: TimelineRow<Period> | undefined, place: number) {
    const period = line?.periods[place];
    if (!line?.drill || !period) return;
    const name = `${line.subject}, ${headings[place]}`;
    openDrill(
      name,
      line.drill({ title: name, selection, interval, day: period.date, part: line.part }, period),
    );
  }
  const records = () => [
    ['Date', ...lines.map(({ subject, unit }) => csvText(withUnit(subject, unit, currency)))],
    ...periods.map(({ date }, place) => [
      date,
      ...lines.map(({ values, unit }) => exportValue(values[place] ?? null, unit, currency)),
    ]),
  ];

  return (
    <Card
      title={title}
      note={[note, isRunning && !isEmpty && `${headings.at(-1)} ${knownAt ? 'was' : 'is'} not over yet.`]
        .filter(Boolean)
        .join(' ')}
      actions={
        <>
          {actions}
          {split && (
            <Picker
              label={`Figure of ${title}`}
              value={split.label}
              options={measures.map(({ label }) => [label, label])}
              onChange={setSplitLabel}
            />
          )}
          {!withTable && !isEmpty && (
            <Switch label={`Show ${title} as`} options={CHART_OR_TABLE} value={shown} onChange={setShown} />
          )}
          {!isEmpty && (withTable || shown === 'table') && <ExportButton name={title} records={records} />}
        </>
      }
    >
      <Loaded query={query} height={height}>
        {() =>
          isEmpty ? (
            <Empty>{empty ?? 'There is nothing in these dates and filters.'}</Empty>
          ) : (
            <>
              {shown === 'chart' && (
                <Chart
                  label={title}
                  categories={headings}
                  series={[...plotted, ...remainderOf(lines)]}
                  currency={currency}
                  height={height}
                  onPick={(index, place) => drill(plotted[index]?.line, place)}
                />
              )}
              {(withTable || shown === 'table') && (
                <TimelineTable
                  name={title}
                  headings={headings}
                  lines={lines}
                  currency={currency}
                  looksAhead={last !== undefined && last > today}
                  onPick={drill}
                />
              )}
            </>
          )
        }
      </Loaded>
      {drillDialog}
    </Card>
  );
}

const pickFigures = <Period,>({ label, unit, values }: TimelineRow<Period>) => ({
  name: label,
  unit,
  values,
});
