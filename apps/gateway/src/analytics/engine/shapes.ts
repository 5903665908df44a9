// The shapes that several reports share: a page of details, a breakdown, and a timeline turned into a table.
import type { Type } from '@nestjs/common';
import { ApiExtraModels, ApiProperty, getSchemaPath } from '@nestjs/swagger';
import { compareText } from '#domain/collections';
import { invalidRequest, MAX_PAGE_SIZE, named, Nested, type Page, pageOf, Text } from '#platform/http';
import type { Selection } from './selection/selection';
import { ReportEnvelope } from './report-context';
import type { DetailQuery } from './report-query';

const MAX_BREAKDOWN_CELLS = 100_000;

/** CSV cannot say that more rows follow, so it gets them all unless a limit is given. */
export function detailPage<Row>(
  rows: Row[],
  { limit, offset, format }: Pick<DetailQuery, 'limit' | 'offset' | 'format'>,
): Page<Row> {
  const size = limit ?? (format === 'csv' ? rows.length : MAX_PAGE_SIZE);
  return pageOf(rows.slice(offset, offset + size), rows.length, { limit: size, offset });
}

export type BrokenDown<Row> = Row & { breakdown?: Record<string, Row & { label: string }> };

/** Call it before making the parts' rows. */
export function checkBreakdownSize(keys: number, periods: number): void {
  if (keys * periods <= MAX_BREAKDOWN_CELLS) return;
  throw invalidRequest(
    `The breakdown has ${keys} keys in ${periods} periods, over the limit of ${MAX_BREAKDOWN_CELLS} cells. Add a filter, or ask for fewer periods.`,
  );
}

/** Gives each row of the whole its parts' rows of the same period, if the request has a breakdown. */
export function withBreakdown<Row extends object>(
  whole: Row[],
  parts: ReadonlyMap<string, Row[]>,
  selection: Selection,
): BrokenDown<Row>[] {
  if (!selection.breakdown) return whole;
  const sorted = [...parts]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, rows]) => ({ key, label: selection.labelOf(key), rows }));
  return whole.map((row, index) => ({
    ...row,
    breakdown: Object.fromEntries(
      sorted.map(({ key, label, rows }) => [key, { label, ...(rows[index] as Row) }]),
    ),
  }));
}

/** The OpenAPI type of `row` with an optional breakdown. */
export function BrokenDownRow(row: Type<object>): Type {
  class Part extends row {
    @Text("The key's name for people") label!: string;
  }
  named(Part, `${row.name}Part`);
  @ApiExtraModels(Part)
  class WithParts extends row {
    @ApiProperty({
      type: 'object',
      selfRequired: false,
      additionalProperties: { $ref: getSchemaPath(Part) },
      description: 'By key; `~` is "not set"',
    })
    breakdown?: unknown;
  }
  return named(WithParts, `${row.name}WithBreakdown`);
}

class TableRow {
  @Text("The timeline's field") metric!: string;
  @ApiProperty({
    type: 'array',
    items: { type: 'number', nullable: true },
    description: 'One for each column',
  })
  values!: (number | null)[];
}

/** A `-table` report's body: its timeline as `result`, and the same turned so that periods are columns. */
export class TableEnvelope extends ReportEnvelope {
  @ApiProperty({ type: [String], description: "The periods' first days" }) columns!: string[];
  @Nested([TableRow]) rows!: TableRow[];
}

export function asTable<Row extends { date: string }>(
  result: Row[],
): { result: Row[]; columns: string[]; rows: TableRow[] } {
  const isFigure = (value: unknown): value is number | null => typeof value === 'number' || value === null;
  const metrics = new Set(
    result.flatMap((row) => Object.entries(row).flatMap(([name, value]) => (isFigure(value) ? [name] : []))),
  );
  const rows = [...metrics].map((metric) => ({
    metric,
    values: result.map((row) => (row as unknown as Record<string, number | null>)[metric] ?? null),
  }));
  return { result, columns: result.map(({ date }) => date), rows };
}

/** The `csvRows` of a `-table` report. */
export function tableCsvRows({ columns, rows }: TableEnvelope): object[] {
  return rows.map(({ metric, values }) => ({
    metric,
    ...Object.fromEntries(columns.map((date, index) => [date, values[index]])),
  }));
}
