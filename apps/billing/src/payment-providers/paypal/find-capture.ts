import type { ChargeRequest } from '../provider';
import { DAY_MS, HOUR_MS, lookupStartMs, MAX_LOOKUP_PAGES, outcomeUnknown } from '../repeats';
import { issueOf, type PayPalApi } from './api';

/** PayPal keeps an order's request id for six hours; one is left as a margin. */
export const ORDER_KEY_LIFE_MS = 5 * HOUR_MS;

/** One search may span 31 days. */
const SEARCH_SPAN_MS = 30 * DAY_MS;

interface Report {
  transaction_details?: {
    transaction_info?: { transaction_id?: string; transaction_event_code?: string; invoice_id?: string };
  }[];
  total_pages?: number;
  last_refreshed_datetime?: string;
}

/**
 * Orders cannot be listed, so this reads Transaction Search, which runs up to three hours behind.
 * A call too recent to show there is recent enough for its request id to be alive.
 */
export async function findCaptureId(api: PayPalApi, request: ChargeRequest): Promise<string | null> {
  const nowMs = Date.now();
  let startMs = lookupStartMs(request);
  let page = 1;
  for (let pages = 0; pages < MAX_LOOKUP_PAGES; pages++) {
    const endMs = Math.min(startMs + SEARCH_SPAN_MS, nowMs);
    const report = await search(api, request, startMs, endMs, page);
    // Holds and refunds carry the invoice id too; T00 is the group of payments.
    const payment = report.transaction_details?.find(
      ({ transaction_info: info }) =>
        info?.invoice_id === request.reference && info.transaction_event_code?.startsWith('T00'),
    );
    if (payment?.transaction_info?.transaction_id) return payment.transaction_info.transaction_id;

    if (page < (report.total_pages ?? 1)) {
      page++;
      continue;
    }
    // A span with no data yet cannot be searched, so the search ends where the report does.
    const refreshedAtMs = Date.parse(report.last_refreshed_datetime ?? '');
    if (endMs < nowMs && endMs < refreshedAtMs) {
      [startMs, page] = [endMs, 1];
      continue;
    }
    if (nowMs - refreshedAtMs < ORDER_KEY_LIFE_MS) return null;
    throw outcomeUnknown('PayPal', request, 'its Transaction Search is too far behind');
  }
  throw outcomeUnknown('PayPal', request, 'there is too much to look through');
}

async function search(
  api: PayPalApi,
  request: ChargeRequest,
  startMs: number,
  endMs: number,
  page: number,
): Promise<Report> {
  const query = new URLSearchParams({
    start_date: toSeconds(startMs),
    end_date: toSeconds(endMs),
    // A pending or denied payment has not touched the balance.
    balance_affecting_records_only: 'N',
    page_size: '500',
    page: String(page),
  });
  const answer = await api.get<Report>(`/v1/reporting/transactions?${query.toString()}`);
  if (answer.ok) return answer.body;
  const cause = `the look-up was refused (${issueOf(answer.body).issue}); the app needs Transaction Search`;
  throw outcomeUnknown('PayPal', request, cause);
}

function toSeconds(instantMs: number): string {
  return new Date(instantMs).toISOString().replace(/\.\d+Z$/, 'Z');
}
