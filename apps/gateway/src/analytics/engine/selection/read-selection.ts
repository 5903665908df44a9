import { Parameters, type WorkspaceTransaction } from '#platform/database';
import { invalidRequest } from '#platform/http';
import { Refusal } from '#domain/records';
import { definitionsSql } from '../look-back/former-definitions';
import type { Past } from '../look-back/past';
import {
  byIdOrName,
  CUSTOM_PREFIX,
  dimensionNamed,
  DIMENSIONS,
  notOneOf,
  type Vocabulary,
} from './dimensions';
import { Filter, OR } from './filter';
import { type Breakdown, Selection } from './selection';

export const DIMENSION_NAMES = [...Object.keys(DIMENSIONS), `${CUSTOM_PREFIX}<key>`];

interface Segment {
  id: string;
  name: string;
  filters: Record<string, string>;
  mode: 'filter' | 'breakdown';
}

export interface SelectionQuery {
  segment?: string;
  breakdown?: string;
  'breakdown-value'?: string;
}

/** The filters among `given`, each a dimension's name and a text. Throws a 400 that lists the valid values. */
export function parseFilters(given: object, vocabulary: Vocabulary): Filter[] {
  return Object.entries(given).flatMap(([name, text]) => {
    const dimension = dimensionNamed(name);
    if (!dimension || typeof text !== 'string' || text.trim() === '') return [];
    const filter = Filter.parse(name, dimension, text, vocabulary);
    if (filter instanceof Refusal) throw invalidRequest(filter.reason);
    return [filter];
  });
}

/** A segment's filters apply as well as the request's own. */
export async function readSelection(
  tx: WorkspaceTransaction,
  query: SelectionQuery,
  vocabulary: Vocabulary,
  takesBreakdown: boolean,
  past: Past | null,
): Promise<Selection> {
  const segment = query.segment === undefined ? undefined : await segmentNamed(tx, query.segment, past);
  const filters: Filter[] = [];
  for (const given of [query, segment?.filters ?? {}])
    filters.push(...parseFilters(await keepKnownValuesWhole(tx, given, vocabulary, past), vocabulary));
  const [splitOn] = takesBreakdown && segment?.mode === 'breakdown' ? Object.keys(segment.filters) : [];
  const selection = new Selection(filters, breakdownNamed(query.breakdown ?? splitOn), vocabulary);
  return query['breakdown-value'] === undefined ? selection : selection.narrowedTo(query['breakdown-value']);
}

/** "West Virginia" is one state and not two, if any customer is from there. */
async function keepKnownValuesWhole(
  tx: WorkspaceTransaction,
  given: object,
  vocabulary: Vocabulary,
  past: Past | null,
): Promise<object> {
  const texts: Record<string, unknown> = { ...given };
  for (const [name, text] of Object.entries(texts)) {
    const dimension = dimensionNamed(name);
    if (
      dimension?.of !== 'customer' ||
      dimension.spaces !== 'either' ||
      typeof text !== 'string' ||
      !/\s/.test(text)
    )
      continue;
    const parameters = new Parameters();
    const isKnown = await tx.row(
      `SELECT FROM ${past?.customersSql(parameters) ?? 'report_customers'} WHERE lower(${dimension.sql(parameters, vocabulary)}) = lower(${parameters.add(text.trim())}) LIMIT 1`,
      parameters.values,
    );
    if (isKnown) texts[name] = text + OR;
  }
  return texts;
}

export function breakdownNamed(name: string | undefined): Breakdown | null {
  if (name === undefined) return null;
  const dimension = dimensionNamed(name);
  if (!dimension) throw invalidRequest(`breakdown ${notOneOf(name, DIMENSION_NAMES).reason}`);
  return { name, dimension };
}

async function segmentNamed(
  tx: WorkspaceTransaction,
  reference: string,
  past: Past | null,
): Promise<Segment> {
  const segments = await tx.rows<Segment>(
    `SELECT id, name, filters, mode FROM ${definitionsSql('segments', past?.basis.knownAt)} ORDER BY name, id`,
  );
  const segment =
    byIdOrName(segments, reference) ??
    notOneOf(
      reference,
      segments.map(({ id }) => id),
    );
  if (segment instanceof Refusal) throw invalidRequest(`segment ${segment.reason}`);
  return segment;
}
