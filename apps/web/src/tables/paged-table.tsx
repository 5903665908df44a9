import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { type Listing, loadWhole } from '../api/listing';
import { Loaded } from '../ui/loaded';
import { Empty } from '../ui/notice';
import type { Column } from './columns';
import { ExportButton, recordsOf } from './export-button';
import { PAGE_ROWS, Pager, Rows, type Sorting } from './table';

interface PagedTableProps<Row> {
  name: string;
  source: Listing<Row>;
  /** Given the currency of the answer's converted amounts. */
  columns: (currency: string) => Column<Row>[];
  empty: string;
  sorting?: Sorting;
  /** For a list that changes by itself: it is read again each time that it is shown. */
  live?: boolean;
}

/** Shows a list a page at a time, and exports all of it. Another source starts at its first page. */
export function PagedTable<Row>(props: PagedTableProps<Row>) {
  return <Pages key={JSON.stringify(props.source.key)} {...props} />;
}

function Pages<Row>({ name, source, columns, empty, sorting, live }: PagedTableProps<Row>) {
  const [positions, setPositions] = useState<string[]>([]);
  const page = positions.length;
  const position = positions.at(-1) ?? null;
  const query = useQuery({
    queryKey: [...source.key, position],
    queryFn: async () => ({ ...(await source.load(position, PAGE_ROWS)), page }),
    // The buttons stay, and so does the keyboard's focus on them.
    placeholderData: keepPreviousData,
    ...(live && { staleTime: 0 }),
  });
  async function allRecords() {
    const { rows, currency } = await loadWhole(source);
    return recordsOf(columns(currency), rows);
  }
  function turn(to: number, next: string | null) {
    if (query.isPlaceholderData) return;
    setPositions(to > page && next !== null ? [...positions, next] : positions.slice(0, to));
  }
  return (
    <Loaded query={query} height={200}>
      {({ rows, count, next, currency, page: shownPage }) =>
        rows.length === 0 && shownPage === 0 ? (
          empty && <Empty>{empty}</Empty>
        ) : (
          <>
            <Rows name={name} columns={columns(currency)} rows={rows} sorting={sorting} />
            <Pager
              page={shownPage}
              shown={rows.length}
              total={count}
              hasNext={next !== null}
              onTurn={(to) => turn(to, next)}
            >
              <ExportButton name={name} records={allRecords} />
            </Pager>
          </>
        )
      }
    </Loaded>
  );
}
