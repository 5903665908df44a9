// Rule 10: a contract is the MRR, and the invoices that bill it are cash alone.
import { groupBy, lastUpTo } from '#domain/collections';
import type { Context } from '../context';
import { type Charge, isContract } from './charge';
import type { Cancellations } from './notices';

/** With no subscription id, only an invoice on the contract's plan is taken to be its own. */
const ownerOf = ({ line, planId }: Charge): string =>
  line.subscription_id === null ? `plan ${planId}` : `subscription ${line.subscription_id}`;

const hasId = ({ line }: Charge): boolean => line.subscription_id !== null;
const likenessOf = ({ key, monthlyValue }: Charge, withId: boolean): string =>
  `${withId} ${monthlyValue.round()} ${key}`;

export function outsideContracts(
  chargesByStart: Charge[],
  cancellations: Cancellations,
  { ignore }: Context,
): Charge[] {
  const contracts = chargesByStart.filter(isContract);
  if (contracts.length === 0 || contracts.length === chargesByStart.length) return chargesByStart;
  const covers = new Map(
    [...groupBy(contracts, ownerOf)].map(([owner, own]) => [owner, coverOf(own, cancellations)]),
  );
  // Contracts and invoices often come from two systems, of which only one knows the subscription.
  const alike = new Map(
    [...groupBy(contracts, (contract) => likenessOf(contract, hasId(contract)))].map(([likeness, own]) => [
      likeness,
      coverOf(own, cancellations),
    ]),
  );
  return chargesByStart.filter((charge) => {
    if (isContract(charge)) return true;
    // The first invoice may be dated a little before the contract, and the next term's a little before its end.
    const at = Math.min(charge.start + charge.slackMs, (charge.start + charge.end) / 2);
    const cover = lastUpTo(
      covers.get(ownerOf(charge)) ?? alike.get(likenessOf(charge, !hasId(charge))) ?? [],
      at,
    );
    const isApart = charge.itemId !== null && charge.itemId !== (cover?.contract.itemId ?? charge.itemId);
    if (!cover || at >= cover.until || isApart) return true;
    ignore(charge.line, 'within_contract', cover.contract.line, charge.monthlyValue.round());
    return false;
  });
}

/** From each start on, the contract that lasts longest. */
function coverOf(contracts: Charge[], cancellations: Cancellations) {
  let longest = { until: -Infinity, contract: contracts[0] as Charge };
  return contracts.map((contract) => {
    const cancellation = cancellations.after(contract.start, contract.line.subscription_id, contract);
    const until = Math.min(contract.end, cancellation?.at ?? Infinity);
    if (until >= longest.until || contract.key === longest.contract.key) longest = { until, contract };
    return { at: contract.start, ...longest };
  });
}
