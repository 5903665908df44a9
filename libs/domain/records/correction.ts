export const CORRECTION_TYPES = ['merge', 'exclude_customer', 'exclude_invoice', 'set_mrr'] as const;

/** Which customer. An id alone may be several sources'. */
export interface CustomerRef {
  data_source: string;
  customer_id: string;
}

export type CorrectionTerms =
  | { type: 'merge'; into_data_source: string; into_customer_id: string }
  | { type: 'exclude_customer' }
  /** One of the two is null. */
  | { type: 'exclude_invoice'; invoice_id: string | null; invoice_number: string | null }
  /** Days as YYYY-MM-DD; `until` is the first day on which it no longer holds. */
  | {
      type: 'set_mrr';
      subscription_id: string | null;
      mrr: number;
      currency: string;
      from: string;
      until: string | null;
    };

/** A person's word about one customer's figures. It overrules the records, and leaves them as they are. */
export type Correction = CustomerRef &
  CorrectionTerms & { id: string; reason: string; author: { type: string; id: string } };

/** A source's id has a fixed length, so no two customers share a key. */
export function keyOf({ data_source, customer_id }: CustomerRef): string {
  return data_source + customer_id;
}

export function hostOf(merge: Correction & { type: 'merge' }): CustomerRef {
  return { data_source: merge.into_data_source, customer_id: merge.into_customer_id };
}
