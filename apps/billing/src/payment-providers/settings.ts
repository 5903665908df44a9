import { ProviderMisconfigured } from './errors';

export const REMOTE_PROVIDERS = ['stripe', 'paypal', 'coinbase'] as const;
export type RemoteProviderName = (typeof REMOTE_PROVIDERS)[number];

interface Setting {
  description: string;
  required: boolean;
  secret: boolean;
}

const environment: Setting = {
  description: '`live` (the default) or `sandbox`',
  required: false,
  secret: false,
};

/** The settings that each provider needs from a workspace. */
export const PROVIDER_SETTINGS: Record<RemoteProviderName, Record<string, Setting>> = {
  stripe: {
    apiKey: { description: 'A secret or restricted API key', required: true, secret: true },
    webhookSecret: {
      description: "The webhook endpoint's signing secret; without it, webhooks are refused",
      required: false,
      secret: true,
    },
  },
  paypal: {
    clientId: { description: "The REST app's client id", required: true, secret: false },
    clientSecret: { description: "The REST app's secret", required: true, secret: true },
    webhookId: {
      description: "The id of the app's webhook; without it, webhooks are refused",
      required: false,
      secret: false,
    },
    environment,
  },
  coinbase: {
    apiKeyId: { description: 'The id or name of a CDP secret API key', required: true, secret: false },
    apiKeySecret: {
      description: 'Its private key: ECDSA as PEM, or Ed25519 as base64',
      required: true,
      secret: true,
    },
    webhookSecret: {
      description: "The webhook subscription's secret; without it, webhooks are refused",
      required: false,
      secret: true,
    },
    environment,
  },
};

/** One provider's settings, without the white space that pasting adds. */
export class Settings {
  constructor(
    private readonly provider: RemoteProviderName,
    private readonly values: Record<string, string>,
  ) {}

  optional(name: string): string | null {
    return this.values[name]?.trim() || null;
  }

  required(name: string): string {
    const value = this.optional(name);
    if (value === null) throw new ProviderMisconfigured(`Set ${name} for ${this.provider}`);
    return value;
  }

  isSandbox(): boolean {
    const value = this.optional('environment') ?? 'live';
    if (value === 'live' || value === 'sandbox') return value === 'sandbox';
    throw new ProviderMisconfigured(`Set environment for ${this.provider} to live or sandbox`);
  }
}
