import { useEffect, useRef } from 'react';

const PAUSE_MS = 350;

interface SearchBoxProps {
  label: string;
  value: string;
  onChange: (text: string) => void;
}

/** Reports what was typed after a pause, so that a word costs one request. */
export function SearchBox({ label, value, onChange }: SearchBoxProps) {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  useEffect(() => {
    if (input.current && input.current !== document.activeElement) input.current.value = value;
  }, [value]);
  return (
    <input
      ref={input}
      type="search"
      aria-label={label}
      placeholder={label}
      onChange={({ target }) => {
        clearTimeout(timer.current);
        timer.current = window.setTimeout(() => onChange(target.value.trim()), PAUSE_MS);
      }}
    />
  );
}
