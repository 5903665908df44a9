import { useState } from 'react';
import { formatValue } from '../../format/numbers';
import { Pager, PAGE_ROWS, Scroller } from '../../tables/table';
import type { TimelineRow } from './lines';

interface TimelineTableProps<Period> {
  name: string;
  headings: string[];
  lines: TimelineRow<Period>[];
  currency: string;
  looksAhead: boolean;
  onPick: (line: TimelineRow<Period>, place: number) => void;
}

/** The latest period matters most, so a table that is too wide starts at its end. */
function showLatest(table: HTMLTableElement | null): void {
  const scroller = table?.parentElement;
  const [corner, ...headings] = table?.rows[0]?.cells ?? [];
  if (!scroller || !corner) return;
  scroller.scrollLeft = scroller.scrollWidth;
  // A figure that is half behind the row's name would read as another figure, so the name covers all of it.
  const { left, right } = corner.getBoundingClientRect();
  const cut = headings
    .map((cell) => cell.getBoundingClientRect())
    .find((cell) => cell.left < right - 1 && cell.right > right);
  if (!cut) return;
  corner.style.minWidth = `${cut.right - left}px`;
  scroller.scrollLeft = scroller.scrollWidth;
}

export function TimelineTable<Period>({
  name,
  headings,
  lines,
  currency,
  looksAhead,
  onPick,
}: TimelineTableProps<Period>) {
  const [wantedPage, setPage] = useState(0);
  const lastPage = Math.ceil(lines.length / PAGE_ROWS) - 1;
  const page = Math.min(wantedPage, lastPage);
  const shown = lines.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
  return (
    <>
      <Scroller name={name}>
        <table className="matrix" aria-label={name} ref={looksAhead ? undefined : showLatest}>
          <thead>
            <tr>
              <th scope="col">
                <span className="unseen">Figure</span>
              </th>
              {headings.map((heading) => (
                <th key={heading} scope="col" className="number">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((line) => (
              <tr key={line.part?.key ?? ` ${line.label}`} className={line.isTotal ? 'total' : undefined}>
                <th scope="row">
                  <i className="dot" style={{ background: line.plot?.color }} />
                  {line.label}
                </th>
                {line.values.map((value, place) => {
                  const text = formatValue(value, line.unit, currency);
                  return (
                    <td key={place} className={line.isFilled[place] ? 'number' : 'number note'}>
                      {line.drill && line.isFilled[place] ? (
                        <button onClick={() => onPick(line, place)}>{text}</button>
                      ) : (
                        text
                      )}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      {lastPage > 0 && (
        <Pager
          page={page}
          shown={shown.length}
          total={lines.length}
          hasNext={page < lastPage}
          onTurn={setPage}
        />
      )}
    </>
  );
}
