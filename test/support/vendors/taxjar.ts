// Stands in for TaxJar's POST /v2/taxes.
import { type Call, newId, type Reply, startStandIn } from './payment-stand-in';

export async function startTaxJar() {
  const apiKey = newId();
  /** The states where the account has nexus, for a test to change. */
  const rates: Record<string, number> = { CA: 0.0725, NY: 0.08875, TX: 0.0825 };
  const orders: Record<string, unknown>[] = [];

  function answer({ method, path, headers, body }: Call): Reply {
    const failure = (status: number, error: string, detail: string): Reply => [
      status,
      { status, error, detail },
    ];
    if (headers.authorization !== `Bearer ${apiKey}`) return failure(401, 'Unauthorized', 'Unknown key');
    if (`${method} ${path}` !== 'POST /v2/taxes') return failure(404, 'Not Found', 'No such route');
    const order = JSON.parse(body);
    orders.push(order);
    if (order.shipping === undefined) return failure(406, 'Not Acceptable', 'shipping is missing');
    if (!/^\d{5}(-\d{4})?$/.test(order.to_zip)) return failure(400, 'Bad Request', 'to_zip is not a zip');

    const rate = rates[order.to_state] ?? 0;
    const tax = {
      order_total_amount: order.amount,
      taxable_amount: rate ? order.amount : 0,
      amount_to_collect: Math.round(order.amount * 100 * rate) / 100,
      rate,
      has_nexus: order.to_state in rates,
    };
    return [200, { tax }];
  }

  const standIn = await startStandIn({
    answer,
    mainCalls: /^POST /,
    errorBody: (status) => ({ status, error: 'Unavailable', detail: 'Try later' }),
  });
  return { ...standIn, settings: { apiKey }, rates, orders };
}
