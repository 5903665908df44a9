import { useMutation } from '@tanstack/react-query';
import type { MouseEvent, ReactNode } from 'react';
import { Failure } from '../ui/notice';
import { FormValues } from './form-values';

interface PreviewButtonProps<Outcome> {
  label: string;
  load: (form: FormValues) => Promise<Outcome>;
  children: (outcome: Outcome) => ReactNode;
}

/** Shows what the form around it would bring, until that form is changed. */
export function PreviewButton<Outcome>({ label, load, children }: PreviewButtonProps<Outcome>) {
  const { mutate, reset, data, error, isPending } = useMutation({ mutationFn: load, networkMode: 'always' });
  function preview({ currentTarget: { form } }: MouseEvent<HTMLButtonElement>) {
    if (!form?.reportValidity()) return;
    form.addEventListener('input', reset, { once: true });
    mutate(new FormValues(new FormData(form)));
  }
  return (
    <>
      <button type="button" className="button" aria-busy={isPending} onClick={preview}>
        {label}
      </button>
      {error && <Failure error={error} />}
      {data !== undefined && children(data)}
    </>
  );
}
