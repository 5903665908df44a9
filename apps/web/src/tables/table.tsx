import { ArrowDown, ArrowUp, ChevronLeft, ChevronRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { formatCount, plural } from '../format/numbers';
import { Empty } from '../ui/notice';
import type { Column } from './columns';
import { ExportButton, recordsOf } from './export-button';

export const PAGE_ROWS = 25;

export interface Sorting {
  by: string;
  order: 'asc' | 'desc';
  onSort: (by: string) => void;
}

interface RowsProps<Row> {
  name: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  sorting?: Sorting;
}

/** A wide table scrolls by itself, also by keyboard. */
export function Scroller({ name, children }: { name: string; children: ReactNode }) {
  return (
    <div className="scroller" role="group" aria-label={`${name}, table`} tabIndex={0}>
      {children}
    </div>
  );
}

/** Rows can come and go while one of them has a dialog open, which must stay with its own record. */
function keyOf(row: unknown, place: number): string {
  const { id, code, data_source } = row as Partial<Record<string, string>>;
  return (id ?? code) ? `${data_source} ${id ?? code}` : String(place);
}

export function Rows<Row>({ name, columns: all, rows, sorting }: RowsProps<Row>) {
  const columns = all.filter(({ isNeededFor }) => !isNeededFor || rows.some(isNeededFor));
  const keys = rows.map(keyOf);
  return (
    <Scroller name={name}>
      <table aria-label={name} className={columns.length > 3 ? 'records' : undefined}>
        <thead>
          <tr>
            {columns.map((column) => (
              <Heading key={column.title} column={column} sorting={sorting} />
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, place) => (
            <tr key={keys.indexOf(keys[place] ?? '') === place ? keys[place] : place}>
              {columns.map(({ title, kind, show }) => (
                <td key={title} className={kind} data-title={title}>
                  {show(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Scroller>
  );
}

function Heading<Row>({
  column: { title, kind, sort },
  sorting,
}: {
  column: Column<Row>;
  sorting?: Sorting;
}) {
  const order = sort && sorting?.by === sort ? sorting.order : undefined;
  return (
    <th scope="col" className={kind} aria-sort={order && `${order}ending`}>
      {sort && sorting ? (
        <button onClick={() => sorting.onSort(sort)}>
          {title}
          {order && (order === 'asc' ? <ArrowUp /> : <ArrowDown />)}
        </button>
      ) : (
        <span className={kind === 'buttons' ? 'unseen' : undefined}>{title}</span>
      )}
    </th>
  );
}

interface PagerProps {
  page: number;
  shown: number;
  total: number | null;
  hasNext: boolean;
  onTurn: (page: number) => void;
  children?: ReactNode;
}

export function Pager({ page, shown, total, hasNext, onTurn, children }: PagerProps) {
  const first = page * PAGE_ROWS;
  const range = `${formatCount(first + 1)}–${formatCount(first + shown)}${total === null ? '' : ` of ${formatCount(total)}`}`;
  const isOnlyPage = page === 0 && !hasNext;
  return (
    <div className="spread">
      <span className="note">{isOnlyPage ? plural(shown, 'row') : range}</span>
      <div className="actions">
        {children}
        {!isOnlyPage && (
          <>
            <button
              type="button"
              className="button icon"
              aria-label="Previous page"
              disabled={page === 0}
              onClick={() => onTurn(page - 1)}
            >
              <ChevronLeft />
            </button>
            <button
              type="button"
              className="button icon"
              aria-label="Next page"
              disabled={!hasNext}
              onClick={() => onTurn(page + 1)}
            >
              <ChevronRight />
            </button>
          </>
        )}
      </div>
    </div>
  );
}

/** For rows that are all at hand. */
export function Table<Row>({ empty, ...props }: RowsProps<Row> & { empty: string }) {
  const { name, columns, rows } = props;
  const [wantedPage, setPage] = useState(0);
  if (rows.length === 0) return <Empty>{empty}</Empty>;
  const lastPage = Math.ceil(rows.length / PAGE_ROWS) - 1;
  const page = Math.min(wantedPage, lastPage);
  const shown = rows.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
  return (
    <>
      <Rows {...props} rows={shown} />
      <Pager page={page} shown={shown.length} total={rows.length} hasNext={page < lastPage} onTurn={setPage}>
        <ExportButton name={name} records={() => recordsOf(columns, rows)} />
      </Pager>
    </>
  );
}
