import { Field, REQUIRED } from '#platform/http';
import { looksLikeCardNumber } from '../payment-providers';
import { type FieldType, fieldTypes, Refusal } from '#domain/records';
import { PROVIDER_NAMES, type ProviderName } from './payment-method';

const CARD_NUMBER = new Refusal(
  "looks like a card number, which Runrate never takes. Send the provider's token.",
);

/** Never quoted in an error. */
const token: FieldType<string> = {
  schema: { type: 'string' },
  read(value) {
    if (typeof value === 'number' || (typeof value === 'string' && looksLikeCardNumber(value)))
      return CARD_NUMBER;
    return typeof value === 'string' ? fieldTypes.label.read(value) : new Refusal('must be text');
  },
};

const provider = fieldTypes.oneOf(PROVIDER_NAMES, {
  bank: 'bank_transfer',
  'bank-transfer': 'bank_transfer',
});

export class ProviderToken {
  @Field(provider, 'Who moves the money', REQUIRED) provider!: ProviderName;
  @Field(token, "The provider's token, never a card number. A bank transfer and Coinbase need none")
  token: string = 'none';
}

export class NewPaymentMethod extends ProviderToken {
  @Field(fieldTypes.identifier, 'Whose it is', REQUIRED) customerId!: string;
  @Field(fieldTypes.flag, 'True by default') isDefault: boolean = true;
}
