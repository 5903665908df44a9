import type { Field } from './columns/column-names';

export const FILE_KINDS = ['invoices', 'periods', 'customers', 'plans'] as const;
export type FileKind = (typeof FILE_KINDS)[number];

/** What a file, or one of its sheets or lists, was taken for. */
export interface Mapping {
  name: string;
  format: string;
  kind: FileKind;
  /** Such as "Stripe invoices". */
  vendorExport: string | null;
  rowCount: number;
  /** The column of each field that is read, from left to right. */
  columns: Partial<Record<Field, string>>;
  price: { field: Field; units: 'major' | 'minor' } | null;
  /** The columns that become custom variables of customers. */
  customVariables: string[];
  unread: string[];
}
