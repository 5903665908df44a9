import type { Schemas } from '../api/client';
import type { FormValues } from '../forms/form-values';
import { PreviewButton } from '../forms/preview-button';
import { InvoiceLines } from './invoice-lines';

export function InvoicePreview({ load }: { load: (form: FormValues) => Promise<Schemas['InvoicePreview']> }) {
  return (
    <PreviewButton label="Preview the invoice" load={load}>
      {(invoice) =>
        invoice.items.length > 0 ? <InvoiceLines invoice={invoice} /> : <p>Nothing is invoiced now.</p>
      }
    </PreviewButton>
  );
}
