/** The outcome is unknown: repeat the call with the same reference. */
export class ProviderUnavailable extends Error {
  constructor(
    message: string,
    readonly retryAfterMs: number | null = null,
  ) {
    super(message);
  }
}

/** The vendor refuses the workspace's settings or account. This call moved no money; an earlier one may have. */
export class ProviderMisconfigured extends Error {}

export class TokenRefused extends Error {}

export class WebhookRefused extends Error {}
