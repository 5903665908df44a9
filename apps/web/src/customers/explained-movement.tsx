import type { Schemas } from '../api/client';
import { reasonOf } from '../format/movements';
import { formatMoney } from '../format/numbers';
import { Rows } from '../tables/table';
import { Badge } from '../ui/badge';
import { Facts } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { Empty } from '../ui/notice';
import { type Customer, type Explanation, useExplanation } from './explanation';
import { lineColumns, TERM_COLUMNS } from './line-columns';

type Movement = Schemas['ExplainedMovement'];

export function ExplainedMovement({ customer, row }: { customer: Customer; row: Schemas['MovementView'] }) {
  return (
    <Loaded query={useExplanation(customer)}>
      {(explanation) => {
        const found = explanation.movements.filter(
          ({ date, currency, type }) => date === row.date && currency === row.currency && type === row.type,
        );
        if (found.length === 0) return <Empty>This movement has been restated. Reload the page.</Empty>;
        return found.map((movement, place) => (
          <Reasons key={place} movement={movement} explanation={explanation} />
        ));
      }}
    </Loaded>
  );
}

function Reasons({ movement, explanation }: { movement: Movement; explanation: Explanation }) {
  const { type, currency, mrr_change, mrr_after, parts } = movement;
  return (
    <>
      <Facts
        of={[
          ['Movement', <Badge key="type" of={type} />],
          ...(movement.subtype ? [['Reason', reasonOf(movement)] as const] : []),
          ['MRR before', formatMoney(mrr_after - mrr_change, currency)],
          ['Change', formatMoney(mrr_change, currency, true)],
          ['MRR after', formatMoney(mrr_after, currency)],
        ]}
      />
      {parts.map((part, place) => {
        const correction = explanation.corrections.find(({ id }) => id === part.correction_id);
        return (
          <div key={place} className="part stack">
            <div className="spread">
              <h3>{[part.plan_id, part.subscription_id].filter(Boolean).join(' · ')}</h3>
              <strong>{formatMoney(part.mrr_change, currency, true)}</strong>
            </div>
            <div>
              <p>{part.explanation}</p>
              <p className="note">Rule: {part.rule}</p>
              {correction && (
                <p className="note">
                  Corrected by {correction.author.name}: {correction.reason}
                </p>
              )}
            </div>
            <Rows
              name={`Lines of ${part.plan_id}`}
              rows={part.invoices}
              columns={[...lineColumns(explanation.customer_id), ...TERM_COLUMNS]}
            />
          </div>
        );
      })}
      <p>{outcomeOf(movement)}</p>
    </>
  );
}

/** The whole explanation is those of the parts, and then why the movement is of its type. */
const outcomeOf = ({ explanation, parts }: Movement) =>
  parts.reduce((rest, part) => rest.replace(part.explanation, ''), explanation).trim();
