import { useMutation } from '@tanstack/react-query';
import { type ReactNode, type SubmitEvent, useState } from 'react';
import { ApiFailure } from '../api/failure';
import { Failure } from '../ui/notice';
import { FormValues } from './form-values';

interface FormProps {
  submitLabel: string;
  onSubmit: (form: FormValues) => unknown;
  onCancel?: () => void;
  dangerous?: boolean;
  children?: ReactNode;
}

/** `crypto.randomUUID` is missing on plain HTTP. */
const randomId = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

const isOutcomeUnknown = (error: Error) =>
  error instanceof ApiFailure && (error.status === 0 || error.status >= 500);

/** Submits once at a time, and keeps what was typed if it is refused. */
export function Form({ submitLabel, onSubmit, onCancel, dangerous, children }: FormProps) {
  const [attemptId, setAttemptId] = useState(randomId);
  const submission = useMutation({
    mutationFn: async (form: FormValues) => await onSubmit(form),
    onError: (error) => isOutcomeUnknown(error) || setAttemptId(randomId()),
    networkMode: 'always',
  });
  function submit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    // React passes the events of a dialog on to the form that opened it.
    event.stopPropagation();
    if (!submission.isPending)
      submission.mutate(new FormValues(new FormData(event.currentTarget), attemptId));
  }
  return (
    <form className="stack" method="post" onSubmit={submit}>
      {children}
      {submission.error && <Failure error={submission.error} />}
      <div className="form-buttons">
        {onCancel && (
          <button type="button" className="button" onClick={onCancel}>
            Back
          </button>
        )}
        <button className={dangerous ? 'button danger' : 'button primary'} aria-busy={submission.isPending}>
          {submitLabel}
        </button>
      </div>
    </form>
  );
}
