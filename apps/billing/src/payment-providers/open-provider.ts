import { openCoinbase } from './coinbase/open-coinbase';
import { openPayPal } from './paypal/open-paypal';
import type { PaymentProvider, ProviderOptions } from './provider';
import { type RemoteProviderName, Settings } from './settings';
import { openStripe } from './stripe/open-stripe';

const OPENERS = { stripe: openStripe, paypal: openPayPal, coinbase: openCoinbase };

/**
 * Makes no request. Throws ProviderMisconfigured for a setting that is missing or malformed.
 * Keep the result while the settings stand: it holds PayPal's access token.
 */
export function openProvider(
  name: RemoteProviderName,
  settings: Record<string, string>,
  options: ProviderOptions,
): PaymentProvider {
  return OPENERS[name](new Settings(name, settings), options);
}
