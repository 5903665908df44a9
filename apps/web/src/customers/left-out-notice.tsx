import { Notice } from '../ui/notice';
import { CustomerLink } from './customer-link';
import { type Customer, useExplanation } from './explanation';

export function LeftOutNotice({ customer }: { customer: Customer }) {
  const { corrections = [] } = useExplanation(customer).data ?? {};
  if (!customer.left_out) return null;
  const isMerged = customer.left_out === 'merged';
  const cause = corrections.find(
    ({ type, customer_id }) =>
      customer_id === customer.id && type === (isMerged ? 'merge' : 'exclude_customer'),
  );
  return (
    <Notice tone="warning">
      {isMerged ? (
        <p className="sentence">
          <strong>This customer is merged.</strong> Their MRR and cash count for{' '}
          {cause?.into_customer_id ? (
            <CustomerLink id={cause.into_customer_id} source={cause.into_data_source} />
          ) : (
            'another customer'
          )}
          .
        </p>
      ) : (
        <p>
          <strong>This customer is excluded.</strong> They are in no report.
        </p>
      )}
      {cause && (
        <p>
          Reason given by {cause.author.name}: {cause.reason}
        </p>
      )}
    </Notice>
  );
}
