import { Link } from 'react-router';
import { api } from '../api/client';
import { useRead } from '../api/reads';
import { formatMoney } from '../format/numbers';
import { Action } from '../forms/action';
import { type Option, SelectField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { badge, billed, buttons, type Column, instant, text } from '../tables/columns';
import { Table } from '../tables/table';
import { Card } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { changesSinceClosing, type ClosedMonth, formatMonth, useClosedMonths } from './months';

const close = (month: string) => api.POST('/closed-months', { body: { month } });

function closeChosen(form: FormValues) {
  if (!form.text('month')) throw new Error('There is no month to close.');
  return close(form.text('month'));
}

function MonthField() {
  const closed = new Set(useClosedMonths().data?.rows.map(({ month }) => month));
  return (
    <Loaded query={useRead('/reports/mrr', { query: { date: 'all' } }, { live: true })} height={60}>
      {({ result, currency }) => {
        // The last is still running.
        const open = result.slice(0, -1).flatMap(({ date, total_mrr }): Option[] => {
          const month = date.slice(0, 7);
          return closed.has(month)
            ? []
            : [[month, `${formatMonth(month)} · ${formatMoney(total_mrr, currency)}`]];
        });
        return open.length === 0 ? (
          <p>No month has ended that is still open.</p>
        ) : (
          <SelectField
            label="Month"
            name="month"
            options={open.reverse()}
            hint="With its closing MRR, which is remembered"
          />
        );
      }}
    </Loaded>
  );
}

function MonthActions({ closed }: { closed: ClosedMonth }) {
  const { month, mrr, mrr_at_close, currency, notice } = closed;
  const name = formatMonth(month);
  return (
    <>
      {notice !== null && (
        <>
          <Link className="button" to={changesSinceClosing(closed)} aria-label={`See why ${name} changed`}>
            See why
          </Link>
          <Action
            needs="closed_months.write"
            label="Accept"
            title={`Accept the new MRR of ${name}`}
            warning={`The month is closed again at ${formatMoney(mrr, currency)}, in place of ${formatMoney(mrr_at_close, currency)}.`}
            run={() => close(month)}
            done="New figure accepted"
          />
        </>
      )}
      <Action
        needs="closed_months.write"
        label="Reopen"
        title={`Reopen ${name}`}
        warning="The figure that it was closed with is forgotten, and changes to it are no longer announced."
        run={() => api.DELETE('/closed-months/{month}', { params: { path: { month } } })}
        done="Month reopened"
      />
    </>
  );
}

const COLUMNS: Column<ClosedMonth>[] = [
  text(
    'Month',
    (row) => row.month,
    (row) => <span className="name">{formatMonth(row.month)}</span>,
  ),
  badge('Status', (row) => (row.notice === null ? 'unchanged' : 'changed')),
  billed('MRR at closing', (row) => row.mrr_at_close),
  billed('MRR now', (row) => row.mrr),
  billed('Difference', (row) => row.difference, true),
  {
    ...billed<ClosedMonth>('By a Runrate upgrade', (row) => row.upgrade_difference, true),
    isNeededFor: (row) => row.upgrade_difference !== 0,
  },
  instant('Closed', (row) => row.closed_at),
  text('By', (row) => row.closed_by.name),
  buttons((row) => <MonthActions key={row.month} closed={row} />),
];

export function ClosedMonths() {
  return (
    <Card
      title="Closed months"
      note="Closing a month locks nothing. If its MRR changes later, the dashboard says so and a webhook is sent."
      actions={
        <Action
          needs="closed_months.write"
          label="Close a month"
          run={closeChosen}
          done="Month closed"
          primary
        >
          <MonthField />
        </Action>
      }
    >
      <Loaded query={useClosedMonths()}>
        {({ rows }) => (
          <Table name="Closed months" rows={rows} columns={COLUMNS} empty="No month is closed." />
        )}
      </Loaded>
    </Card>
  );
}
