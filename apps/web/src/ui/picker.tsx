import { type Option, Options } from '../forms/fields';

interface PickerProps {
  label: string;
  options: readonly Option[];
  value: string;
  onChange: (value: string) => void;
}

/** A select outside any form. A value from the address is shown even if it is not on offer. */
export function Picker({ label, options, value, onChange }: PickerProps) {
  const isOffered = options.some(([option]) => option === value);
  return (
    <select aria-label={label} title={label} value={value} onChange={(event) => onChange(event.target.value)}>
      <Options options={isOffered ? options : [...options, [value, value]]} />
    </select>
  );
}
