import { Field, requestTypes } from '#platform/http';
import { fieldTypes } from '#domain/records';
import type { Party } from './settings';

const { orNull } = requestTypes;

export const PARTY_TYPES = {
  name: orNull(fieldTypes.label),
  email: orNull(requestTypes.email),
  address: orNull(fieldTypes.text(500)),
  country: orNull(fieldTypes.country),
  state: orNull(fieldTypes.text(100)),
  zip: orNull(fieldTypes.text(20)),
  taxId: orNull(fieldTypes.text(50)),
};

export class PartyFields implements Partial<Party> {
  @Field(PARTY_TYPES.name, 'As invoices print it') name?: string | null;
  @Field(PARTY_TYPES.email, 'Where invoices and notices go') email?: string | null;
  @Field(PARTY_TYPES.address, 'Street and town, in one or more lines') address?: string | null;
  @Field(PARTY_TYPES.country, 'It decides the tax') country?: string | null;
  @Field(PARTY_TYPES.state, 'Needed for tax in the US, Canada and India') state?: string | null;
  @Field(PARTY_TYPES.zip, 'Needed for tax in the US') zip?: string | null;
  @Field(PARTY_TYPES.taxId, 'A VAT id, for reverse charge') taxId?: string | null;
}

export function partyIn({ name, email, address, country, state, zip, taxId }: Party): Party {
  return { name, email, address, country, state, zip, taxId };
}
