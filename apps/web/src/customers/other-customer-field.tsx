import { useState } from 'react';
import { useRead } from '../api/reads';
import { type Option, SelectField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { useValueNames } from '../reports/bar/dimensions';
import { Loaded } from '../ui/loaded';
import { SearchBox } from '../ui/search-box';
import type { Customer } from './explanation';

const MOST_OFFERED = 50;

export function otherCustomerIn(form: FormValues): { id: string; source: string } {
  if (!form.text('other')) throw new Error('Choose a customer.');
  return JSON.parse(form.exact('other')) as { id: string; source: string };
}

export function OtherCustomerField({ label, besides }: { label: string; besides: Customer }) {
  const [search, setSearch] = useState('');
  const sourceName = useValueNames('data_source');
  const query = useRead('/customers', {
    query: { status: 'all', q: search || undefined, limit: MOST_OFFERED },
  });
  return (
    <>
      <div className="field">
        <SearchBox label="Search by name, mail address or id" value={search} onChange={setSearch} />
      </div>
      <Loaded query={query} height={58}>
        {({ result }) => {
          const others = result.list
            .filter(({ id, data_source }) => id !== besides.id || data_source !== besides.data_source)
            .map(({ id, name, email, data_source }): Option => [
              JSON.stringify({ id, source: data_source }),
              [name ?? email, id, data_source !== besides.data_source && sourceName(data_source)]
                .filter(Boolean)
                .join(' · '),
            ]);
          return (
            <SelectField
              key={search}
              label={label}
              name="other"
              options={[['', others.length > 0 ? 'Choose…' : 'Nobody matches'], ...others]}
              hint={
                result.count > MOST_OFFERED ? `The ${MOST_OFFERED} largest. Search for any other.` : undefined
              }
              required
            />
          );
        }}
      </Loaded>
    </>
  );
}
