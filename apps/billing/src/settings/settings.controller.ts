import { Body, Controller, Get, Put, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, Provenance, WorkspaceId } from '#platform/access';
import { Answers, AnyObject, Field, invalidRequest, requestTypes, Texts } from '#platform/http';
import {
  openProvider,
  PROVIDER_SETTINGS,
  ProviderMisconfigured,
  REMOTE_PROVIDERS,
} from '../payment-providers';
import { type FieldType, fieldTypes, Refusal } from '#domain/records';
import { Secrets } from '#platform/secrets';
import { Billing } from '../books/billing';
import { retryDrafts } from '../invoices/issuing';
import { PARTY_TYPES } from './party.dto';
import { type BillingSettings, type Party, saveSettings, sealingContext, type Vendor } from './settings';

const { orNull, objectOf, refined, setOf } = requestTypes;

const VENDORS: Vendor[] = [...REMOTE_PROVIDERS, 'taxjar'];
type VendorSettings = Partial<Record<string, string>>;

/** Never quoted in an error. */
const secret: FieldType<string> = {
  schema: { type: 'string', writeOnly: true },
  read: (value) =>
    typeof value === 'string' ? fieldTypes.text(5_000).read(value) : new Refusal('must be text'),
};

function vendorSettings(names: string[]): FieldType<VendorSettings | null> {
  const type = orNull(objectOf(Object.fromEntries(names.map((name) => [name, secret]))));
  const misplaced = new Refusal(`must be an object with ${names.join(', ')}`);
  return { schema: type.schema, read: (value) => (typeof value === 'string' ? misplaced : type.read(value)) };
}

const place: FieldType<string> = {
  schema: { type: 'string', example: 'EU' },
  read: (value) => (value === 'EU' || value === 'eu' ? 'EU' : fieldTypes.country.read(value)),
};

const prefix = refined(fieldTypes.text(20), (text) =>
  /^[\w.-]*$/.test(text) && !/\d$/.test(text)
    ? text
    : new Refusal('must be letters, digits, dots and dashes, and not end in a digit'),
);

const CREDENTIALS = 'Merged into the stored ones, and never shown again; null removes them';

class SellerSettings {
  @Field(objectOf(PARTY_TYPES), 'Who the invoices are from. Its email gets replies, and word of faults')
  seller?: Partial<Party>;
  @Field(orNull(setOf(place, 300)), "Where tax is collected: countries, or EU. Null: by the seller's country")
  taxRegistrations?: string[] | null;
  @Field(prefix, 'Before the number; INV- by default') invoicePrefix?: string;
  @Field(fieldTypes.wholeNumber(0, 365), 'For bank transfers; 30 by default') daysUntilDue?: number;
  @Field(orNull(fieldTypes.text()), 'Printed for bank transfers. With it, customers may choose to pay so')
  bankInstructions?: string | null;
}

class SellerSettingsChange extends SellerSettings {
  @Field(vendorSettings(Object.keys(PROVIDER_SETTINGS.stripe)), CREDENTIALS) stripe?: VendorSettings | null;
  @Field(vendorSettings(Object.keys(PROVIDER_SETTINGS.paypal)), CREDENTIALS) paypal?: VendorSettings | null;
  @Field(vendorSettings(Object.keys(PROVIDER_SETTINGS.coinbase)), CREDENTIALS)
  coinbase?: VendorSettings | null;
  @Field(vendorSettings(['apiKey', 'productTaxCode']), CREDENTIALS) taxjar?: VendorSettings | null;
}

class SellerSettingsView extends SellerSettings {
  @Texts('The vendors whose credentials are stored') connected!: string[];
  @AnyObject('By provider, the address to give it for webhooks') webhookUrls!: Record<string, string>;
}

@ApiTags('Billing')
@Controller('api/v1/settings')
export class BillingSettingsController {
  constructor(
    private readonly billing: Billing,
    private readonly secrets: Secrets,
    private readonly provenance: Provenance,
  ) {}

  @Get()
  @Action('billing_settings.read')
  @Answers('The seller, tax and providers', SellerSettingsView)
  get(@WorkspaceId() workspaceId: string, @Req() request: FastifyRequest): Promise<SellerSettingsView> {
    const base = `${this.provenance.publicUrl(request) ?? ''}/api/v1/webhooks`;
    const webhookUrls = Object.fromEntries(
      REMOTE_PROVIDERS.map((name) => [name, `${base}/${name}/${workspaceId}`]),
    );
    return this.billing.read(workspaceId, ({ settings: { sealed, ...shown } }) =>
      Promise.resolve({ ...shown, connected: VENDORS.filter((vendor) => sealed[vendor]), webhookUrls }),
    );
  }

  @Put()
  @Action('billing_settings.write')
  @Answers('Change some of them. Drafts that waited for tax are tried again', SellerSettingsView)
  async change(
    @WorkspaceId() workspaceId: string,
    @Req() request: FastifyRequest,
    @Body() change: SellerSettingsChange,
  ) {
    const { seller, stripe, paypal, coinbase, taxjar, ...plain } = change;
    await this.billing.transact(workspaceId, async (books) => {
      const { settings } = books;
      const sealed = Object.fromEntries(
        VENDORS.map((vendor) => [vendor, this.resealed(workspaceId, vendor, settings, change[vendor])]),
      );
      await saveSettings(books.tx, {
        ...settings,
        ...plain,
        seller: { ...settings.seller, ...seller },
        sealed,
      });
      await retryDrafts(books);
    });
    return this.get(workspaceId, request);
  }

  private resealed(
    workspaceId: string,
    vendor: Vendor,
    { sealed }: BillingSettings,
    given?: VendorSettings | null,
  ) {
    if (!given) return given === null ? undefined : sealed[vendor];
    const context = sealingContext(workspaceId, vendor);
    const before = JSON.parse(
      this.secrets.tryUnseal(sealed[vendor] ?? '', context) ?? '{}',
    ) as VendorSettings;
    const values = { ...before, ...given } as Record<string, string>;
    try {
      if (vendor !== 'taxjar') openProvider(vendor, values, { baseUrl: null, timeoutMs: 0 });
      else if (!values.apiKey?.trim()) throw invalidRequest('Set apiKey for taxjar');
    } catch (error) {
      throw error instanceof ProviderMisconfigured ? invalidRequest(error.message) : error;
    }
    return this.secrets.seal(JSON.stringify(values), context);
  }
}
