export interface PrintedParty {
  name: string;
  /** Address, email, tax id. */
  lines: string[];
}

/** Every figure and date is already text: this library lays out, and works nothing out. */
export interface PrintedDocument {
  /** Invoice, Receipt, Credit note. */
  title: string;
  number: string;
  /** PAID, VOID, DRAFT. */
  stamp: string | null;
  facts: [label: string, value: string][];
  seller: PrintedParty;
  buyer: PrintedParty;
  items: {
    description: string;
    /** The period. */
    detail: string | null;
    quantity: string;
    unitPrice: string;
    amount: string;
  }[];
  totals: { label: string; amount: string; isStrong?: boolean }[];
  notes: string[];
  createdAt: Date;
}
