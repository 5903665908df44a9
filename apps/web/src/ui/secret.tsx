import { useState } from 'react';

/** A value to copy, with a word on why now. */
export function Secret({ label, value, note }: { label: string; value: string; note?: string }) {
  const [isCopied, setCopied] = useState(false);
  const copy = () => void navigator.clipboard.writeText(value).then(() => setCopied(true));
  return (
    <>
      <p>{note ?? 'Copy it now: it is shown only this once.'}</p>
      <div className="secret">
        <input readOnly aria-label={label} value={value} onFocus={(event) => event.target.select()} />
        {isSecureContext && (
          <button type="button" className="button" onClick={copy}>
            {isCopied ? 'Copied' : 'Copy'}
          </button>
        )}
      </div>
    </>
  );
}
