import { type ComponentProps, type ReactNode, useId } from 'react';
import { currencyCode } from '#domain/money';
import { humanize } from '../format/words';

interface Labelled {
  label: string;
  hint?: string;
}

export type Option = readonly [value: string, label: string];

export const optionsOf = (codes: readonly string[]): Option[] => codes.map((code) => [code, humanize(code)]);

export const CURRENCY_OPTIONS: Option[] = Intl.supportedValuesOf('currency').flatMap((code) =>
  currencyCode(code) ? [[code.toLowerCase(), code] as const] : [],
);

type Control = (link: { id: string; 'aria-describedby'?: string }) => ReactNode;

function Field({ label, hint, control }: Labelled & { control: Control }) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {control({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

type InputProps = Labelled &
  Omit<ComponentProps<'input'>, 'defaultValue'> & { initial?: string | number | null };

export function TextField({ label, hint, initial, ...input }: InputProps) {
  return (
    <Field
      label={label}
      hint={hint}
      control={(link) => <input {...link} defaultValue={initial ?? undefined} {...input} />}
    />
  );
}

export const NumberField = (props: InputProps) => <TextField type="number" min={0} {...props} />;

export const MoneyField = (props: InputProps) => (
  <TextField inputMode="decimal" autoComplete="off" {...props} />
);

export const SecretField = (props: InputProps) => (
  <TextField type="password" autoComplete="new-password" {...props} />
);

export function LongTextField({ label, hint, ...area }: Labelled & ComponentProps<'textarea'>) {
  return <Field label={label} hint={hint} control={(link) => <textarea rows={3} {...link} {...area} />} />;
}

export function Options({ options }: { options: readonly Option[] }) {
  return options.map(([value, label]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));
}

type SelectProps = Labelled &
  ComponentProps<'select'> & { options: readonly Option[]; initial?: string | null };

export function SelectField({ label, hint, options, initial, ...select }: SelectProps) {
  // Without this, saving a form would silently replace a value that is not on offer, or whose options are loading.
  const offered =
    !initial || options.some(([value]) => value === initial)
      ? options
      : [[initial, initial] as const, ...options];
  return (
    <Field
      label={label}
      hint={hint}
      control={(link) => (
        <select {...link} defaultValue={initial ?? undefined} {...select}>
          <Options options={offered} />
        </select>
      )}
    />
  );
}

export function CheckField({
  label,
  hint,
  initial,
  ...input
}: Labelled & ComponentProps<'input'> & { initial?: boolean | null }) {
  return (
    <label className="check">
      <input type="checkbox" defaultChecked={initial ?? undefined} {...input} />
      <span>
        {label} {hint && <small>{hint}</small>}
      </span>
    </label>
  );
}

interface CheckGroupProps {
  label: string;
  name: string;
  options: readonly Option[];
  initial?: readonly string[];
}

export function CheckGroup({ label, name, options, initial = [] }: CheckGroupProps) {
  return (
    <fieldset className="check-group">
      <legend>{label}</legend>
      {options.length === 0 && <small>There are none yet.</small>}
      {options.map(([value, text]) => (
        <CheckField key={value} name={name} value={value} label={text} initial={initial.includes(value)} />
      ))}
    </fieldset>
  );
}
