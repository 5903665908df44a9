import { useMutation } from '@tanstack/react-query';
import type { MouseEvent } from 'react';
import type { Schemas } from '../api/client';
import { FormValues } from '../forms/form-values';
import { Failure } from '../ui/notice';
import { InvoiceLines } from './invoice-lines';

/** Shows the invoice that the form around it would bring, until that form is changed. */
export function PreviewButton({ load }: { load: (form: FormValues) => Promise<Schemas['InvoicePreview']> }) {
  const { mutate, reset, data, error, isPending } = useMutation({ mutationFn: load, networkMode: 'always' });
  function preview({ currentTarget: { form } }: MouseEvent<HTMLButtonElement>) {
    if (!form?.reportValidity()) return;
    form.addEventListener('input', reset, { once: true });
    mutate(new FormValues(new FormData(form)));
  }
  return (
    <>
      <button type="button" className="button" aria-busy={isPending} onClick={preview}>
        Preview the invoice
      </button>
      {error && <Failure error={error} />}
      {data && (data.items.length > 0 ? <InvoiceLines invoice={data} /> : <p>Nothing is invoiced now.</p>)}
    </>
  );
}
