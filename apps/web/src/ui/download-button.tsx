import { useMutation } from '@tanstack/react-query';
import { Download } from 'lucide-react';

interface DownloadButtonProps {
  label: string;
  /** What is downloaded, for screen readers. */
  subject: string;
  run: () => Promise<unknown>;
}

export function DownloadButton({ label, subject, run }: DownloadButtonProps) {
  const { mutate, isPending, error } = useMutation({ mutationFn: run, networkMode: 'always' });
  return (
    <>
      {error && (
        <small role="alert" className="bad">
          {error.message}
        </small>
      )}
      <button
        type="button"
        className="button"
        aria-label={`${label}: ${subject}`}
        aria-busy={isPending}
        onClick={() => isPending || mutate()}
      >
        <Download />
        {label}
      </button>
    </>
  );
}
