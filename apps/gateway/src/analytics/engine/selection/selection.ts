import { allOf, type Parameters } from '#platform/database';
import { invalidRequest } from '#platform/http';
import type { LineTraits } from '#domain/metrics';
import type { Movement } from '#domain/mrr';
import { Refusal } from '#domain/records';
import { type Dimension, DIMENSIONS, type Vocabulary } from './dimensions';
import { Filter, NOT_SET } from './filter';

/** The key of everything that passes, when there is no breakdown. */
export const WHOLE = '';

export interface Breakdown {
  name: string;
  dimension: Dimension;
}

/** What a request's filters let through, and the key under which its breakdown puts that. */
export class Selection {
  constructor(
    readonly filters: readonly Filter[],
    readonly breakdown: Breakdown | null,
    private readonly vocabulary: Vocabulary,
  ) {}

  get isEverything(): boolean {
    return this.filters.length === 0 && this.breakdown === null;
  }

  /** The names of the filters and the breakdown that are about customers, lines or movements. */
  namesOf(of: Dimension['of']): string[] {
    return [...this.filters, ...(this.breakdown ? [this.breakdown] : [])]
      .filter(({ dimension }) => dimension.of === of)
      .map(({ name }) => name);
  }

  /** For a report that has no such things. Ignoring the filter would answer another question. */
  refuse(of: Dimension['of'], report: string): void {
    const [name] = this.namesOf(of);
    if (name) throw invalidRequest(`${name} does not apply to ${report}`);
  }

  brokenDownBy(breakdown: Breakdown | null): Selection {
    return new Selection(this.filters, breakdown, this.vocabulary);
  }

  withoutFiltersOf(of: Dimension['of']): Selection {
    return new Selection(
      this.filters.filter(({ dimension }) => dimension.of !== of),
      this.breakdown,
      this.vocabulary,
    );
  }

  onlyBreakdown(): Selection {
    return new Selection([], this.breakdown, this.vocabulary);
  }

  /**
   * For a report about customers rather than amounts: `currency` becomes the one in which the customer is
   * billed, else their own, else `fallback`.
   */
  withCustomerCurrency(fallback: string): Selection {
    const dimension: Dimension = {
      ...DIMENSIONS.currency,
      of: 'customer',
      sql: (parameters) => `coalesce(billed_currency, currency, ${parameters.add(fallback)})`,
    };
    return new Selection(
      this.filters.map((filter) => (filter.name === 'currency' ? filter.on(dimension) : filter)),
      this.breakdown?.name === 'currency' ? { name: 'currency', dimension } : this.breakdown,
      this.vocabulary,
    );
  }

  /** The condition on a row of `customers`. */
  customerSql(parameters: Parameters): string {
    return allOf(
      this.filters.map(
        (filter) =>
          filter.dimension.of === 'customer' &&
          filter.sql(filter.dimension.sql(parameters, this.vocabulary), parameters),
      ),
    );
  }

  /** The customer's key, if the breakdown is by customers; otherwise WHOLE. */
  bucketSql(parameters: Parameters): string {
    const dimension = this.breakdown?.dimension;
    if (dimension?.of !== 'customer') return `'${WHOLE}'::text`;
    return `coalesce(${(dimension.bucketSql ?? dimension.sql)(parameters, this.vocabulary)}, '${NOT_SET}')`;
  }

  /** The key for a line of a customer whose own key is `bucket`; null if the line is filtered out. */
  keyOfLine(line: LineTraits, sourceId: string, bucket: string): string | null {
    for (const filter of this.filters) {
      if (
        filter.dimension.of === 'line' &&
        !filter.passes(filter.dimension.valueOf(line, sourceId, this.vocabulary))
      )
        return null;
    }
    const dimension = this.breakdown?.dimension;
    return dimension?.of === 'line'
      ? (dimension.valueOf(line, sourceId, this.vocabulary) ?? NOT_SET)
      : bucket;
  }

  /** Likewise for a movement whose key so far is `key`. */
  keyOfMovement(movement: Pick<Movement, 'type' | 'subtype' | 'subtypeDetail'>, key: string): string | null {
    if (
      this.filters.some(
        (filter) => filter.dimension.of === 'movement' && !filter.passes(filter.dimension.valueOf(movement)),
      )
    )
      return null;
    const dimension = this.breakdown?.dimension;
    return dimension?.of === 'movement' ? (dimension.valueOf(movement) ?? NOT_SET) : key;
  }

  labelOf(key: string): string {
    return key === NOT_SET ? 'Not set' : (this.breakdown?.dimension.label?.(key, this.vocabulary) ?? key);
  }

  /** Only what the breakdown puts under `key`, no longer broken down. */
  narrowedTo(key: string): Selection {
    if (!this.breakdown) throw invalidRequest('breakdown-value needs a breakdown');
    const filter = Filter.ofKey(this.breakdown.name, this.breakdown.dimension, key, this.vocabulary);
    if (filter instanceof Refusal) throw invalidRequest(`breakdown-value ${filter.reason}`);
    return new Selection([...this.filters, filter], null, this.vocabulary);
  }
}
