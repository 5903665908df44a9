import type { Schemas } from '../api/client';
import { formatMoney, formatUnitPrice } from '../format/numbers';
import { count, money, prose, text } from '../tables/columns';
import { Table } from '../tables/table';
import { Facts } from '../ui/layout';
import { Warnings } from '../ui/notice';

/** Of an invoice, a forecast or a preview. */
export function InvoiceLines({ invoice }: { invoice: Omit<Schemas['InvoicePreview'], 'date'> }) {
  const { currency, items, subtotal, taxLines, total, balanceApplied, amountDue, taxError, taxNote } =
    invoice;
  const amount = (name: string, minorUnits: number) => [name, formatMoney(minorUnits, currency)] as const;
  return (
    <>
      <Warnings of={taxError ? [taxError] : []} />
      <Table<Schemas['InvoiceItem']>
        name="Invoice lines"
        rows={items}
        empty="It has no lines."
        columns={[
          prose('Item', (row) => row.description),
          count('Quantity', (row) => row.quantity),
          {
            ...text('Each', (row) =>
              row.unitAmount === null || row.type === 'proration'
                ? null
                : formatUnitPrice(row.unitAmount, currency),
            ),
            kind: 'number',
          },
          money('Amount', (row) => row.amount, currency),
        ]}
      />
      <Facts
        of={[
          amount('Subtotal', subtotal),
          ...taxLines.map((line) => amount(`${line.name} ${line.percent}%`, line.amount)),
          amount('Total', total),
          ...(balanceApplied ? [amount('From their credit', balanceApplied)] : []),
          amount('Due', amountDue),
        ]}
      />
      {taxNote && <p className="note">{taxNote}</p>}
    </>
  );
}
