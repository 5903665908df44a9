import { useQuery } from '@tanstack/react-query';
import type { Schemas } from '../../api/client';
import { listing, loadWhole } from '../../api/listing';
import { read } from '../../api/reads';
import { dayIn } from '../../format/dates';
import { Table } from '../../tables/table';
import { Loaded } from '../../ui/loaded';
import type { Selection } from '../view';
import { journeyColumns } from './lists';

const DAY_MS = 86_400_000;

/** The API has no list behind the days to convert, so it is made here by the rules of the leads report. */
async function convertedLeads(selection: Selection, date: string) {
  const [{ timezone }, customers, days] = await Promise.all([
    read('/settings'),
    loadWhole(listing('/customers', { ...selection, status: selection.status ?? 'all' })),
    // Only the server knows which days a range such as last-12-months means.
    date === 'all' ? null : read('/reports/leads', { query: { date, interval: 'day' } }),
  ]);
  const [first, last] = [days?.result.at(0)?.date ?? '', days?.result.at(-1)?.date ?? '9999'];
  const localDay = (time: string) =>
    time.length > 10 && /(Z|[+-]\d\d:?\d\d)$/.test(time)
      ? dayIn(timezone, new Date(time))
      : time.slice(0, 10);
  const leads = customers.rows.flatMap((customer) => {
    const { created_date: created, trial_started: trial, paid_started: paid } = customer;
    if (paid === null) return [];
    const leadDay = created ? localDay(created) : trial && localDay(trial) < paid ? localDay(trial) : paid;
    const daysTaken = Math.max(0, (Date.parse(paid) - Date.parse(leadDay)) / DAY_MS);
    return leadDay >= first && leadDay <= last ? [{ ...customer, daysTaken }] : [];
  });
  return { ...customers, leads };
}

interface ConvertedProps {
  bucket: Schemas['ConversionDays'];
  selection: Selection;
  date: string;
}

export function Converted({ bucket: { days, max_days }, selection, date }: ConvertedProps) {
  const query = useQuery({
    queryKey: ['/reports/converted', selection, date],
    queryFn: () => convertedLeads(selection, date),
  });
  return (
    <Loaded query={query} height={200}>
      {({ leads, currency }) => (
        <Table
          name="Converted leads"
          rows={leads.filter(({ daysTaken }) => daysTaken >= days && daysTaken <= (max_days ?? Infinity))}
          columns={journeyColumns(currency)}
          empty="Nobody is behind this figure."
        />
      )}
    </Loaded>
  );
}
