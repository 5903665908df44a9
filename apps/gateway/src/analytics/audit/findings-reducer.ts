import { type Finding, inspect, overdueInstants } from '#domain/data-health';
import { foldWithWorkings } from '#domain/mrr';
import { COUNTED_LINES_SQL, unpackMembers } from '#platform/read-models';
import type { ReportContext } from '../engine/report-context';
import type { CachedLedger, LedgerKey, Reducer } from '../engine/ledger-cache/ledger-cache';

export interface CachedFindings extends CachedLedger {
  findings: (Finding & { sourceId: string; customerId: string })[];
}

interface Row {
  counted: string;
}

const BYTES = { customer: 120, finding: 600 };

const signatureOf = ({ settings, plans }: ReportContext): string =>
  JSON.stringify([
    settings,
    plans.all.map(({ source_id, id, billing_freq, billing_freq_count }) => [
      source_id,
      id,
      billing_freq,
      billing_freq_count,
    ]),
  ]);

export class FindingsReducer implements Reducer<Row, CachedFindings> {
  readonly columns = `${COUNTED_LINES_SQL} AS counted`;
  private readonly signature: string;

  constructor(context: ReportContext) {
    this.signature = signatureOf(context);
  }

  fits(context: ReportContext): boolean {
    return signatureOf(context) === this.signature;
  }

  reduce(
    { source_id, customer_id, counted }: Row & LedgerKey,
    { plans, settings, now }: ReportContext,
  ): CachedFindings {
    const members = unpackMembers(counted, source_id).map(({ sourceId, lines, overrides }) => ({
      lines,
      overrides,
      source: sourceId,
      plans: plans.of(sourceId),
    }));
    try {
      const history = foldWithWorkings(members, settings, now);
      const findings = inspect(history.workings).map((finding) => ({
        ...finding,
        sourceId: source_id,
        customerId: customer_id,
      }));
      const overdueFrom = overdueInstants(history.workings);
      const holds: [number, number] = [
        overdueFrom.reduce(
          (last, at) => (at <= now ? Math.max(last, at) : last),
          history.settledAt ?? -Infinity,
        ),
        overdueFrom.reduce((next, at) => (at > now ? Math.min(next, at) : next), history.dueAt ?? Infinity),
      ];
      return { findings, holds, bytes: BYTES.customer + BYTES.finding * findings.length };
    } catch {
      // Such a customer is set aside, which every report says.
      return { findings: [], bytes: BYTES.customer };
    }
  }
}
