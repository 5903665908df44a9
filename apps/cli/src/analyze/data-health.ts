import type { Zone } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import type { Converter } from '#domain/fx';
import { type CustomerFinding, FINDING_KINDS, inspect, missingRates } from '#domain/data-health';
import { spellMoney } from '#domain/money';
import { type foldCustomer, foldWithWorkings } from '#domain/mrr';

const SHOWN_OF_A_KIND = 5;

/** Finds what the server's data-health report would, while the report is being made. */
export class DataHealth {
  private readonly findings: CustomerFinding[] = [];
  private readonly mrr = new Map<string, number>();

  constructor(
    private readonly money: Converter,
    private readonly zone: Zone,
    private readonly now: number,
  ) {}

  readonly fold: typeof foldCustomer = (lines, plans, rules, now) => {
    const history = foldWithWorkings([{ lines, plans }], rules, now);
    for (const finding of inspect(history.workings))
      this.findings.push({ ...finding, customerId: lines[0]?.customer_id ?? null });
    for (const { currency, mrrChange } of history.movements)
      this.mrr.set(currency, (this.mrr.get(currency) ?? 0) + mrrChange);
    return history;
  };

  warnings(): string[] {
    const { money } = this;
    const valueOf = ({ mrrAtStake, currency }: CustomerFinding): number =>
      money.convert(mrrAtStake, currency, this.zone.dayAt(this.now));
    return [...groupBy([...this.findings, ...missingRates(this.mrr, money)], ({ kind }) => kind)].flatMap(
      ([kind, all]) => {
        const atStake = all.reduce((sum, finding) => sum + valueOf(finding), 0);
        const shown = all.sort((a, b) => valueOf(b) - valueOf(a)).slice(0, SHOWN_OF_A_KIND);
        return [
          `${FINDING_KINDS[kind].title}: ${all.length}${atStake > 0 ? `, with ${spellMoney(atStake, money.currency)} of MRR at stake` : ''}${all.length > shown.length ? '. The largest:' : ''}`,
          ...shown.map(
            ({ customerId, description }) =>
              `  ${customerId === null ? '' : `${customerId}: `}${description}`,
          ),
          `  To settle it: ${FINDING_KINDS[kind].remedy}`,
        ];
      },
    );
  }
}
