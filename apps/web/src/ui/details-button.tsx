import { type ReactNode, useState } from 'react';
import { Dialog } from './dialog';

/** Opens something to read. Its children are not rendered, and so fetch nothing, until then. */
export function DetailsButton({
  label,
  title,
  children,
}: {
  label: string;
  title: string;
  children: ReactNode;
}) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        className="button"
        aria-label={`${label}: ${title}`}
        onClick={() => setOpen(true)}
      >
        {label}
      </button>
      {isOpen && (
        <Dialog wide title={title} onClose={() => setOpen(false)}>
          <div className="stack">{children}</div>
        </Dialog>
      )}
    </>
  );
}
