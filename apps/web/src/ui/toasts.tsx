import { X } from 'lucide-react';
import { useSyncExternalStore } from 'react';

const SHOWN_FOR_MS = 5_000;

let current: { text: string; tone: 'done' | 'error' } | null = null;
let onChange = () => {};

function show(next: typeof current): void {
  current = next;
  onChange();
}

/** An error stays until it is dismissed. */
export function toast(text: string, tone: 'done' | 'error' = 'done'): void {
  const message = { text, tone };
  show(message);
  if (tone === 'done') setTimeout(() => current === message && show(null), SHOWN_FOR_MS);
}

function subscribe(listener: () => void) {
  onChange = listener;
  return () => (onChange = () => {});
}

export function Toasts() {
  const message = useSyncExternalStore(subscribe, () => current);
  return (
    <div role="status">
      {message && (
        <div className={`toast ${message.tone}`}>
          {message.text}
          <button className="button icon" aria-label="Dismiss" onClick={() => show(null)}>
            <X />
          </button>
        </div>
      )}
    </div>
  );
}
