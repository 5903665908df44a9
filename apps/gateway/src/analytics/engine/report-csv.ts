import type { Type } from '@nestjs/common';
import { gridOf } from '#platform/api-shapes';
import { csvLines } from '#platform/csv';
import { isPlainObject } from '#domain/records';

const ROW_HOLDERS = ['reasons', 'result', 'list', 'values'];

/** CSV has no place for warnings, so they travel in a header, as a JSON array. */
export function csvHeaders(name: string, warnings: string[]): Record<string, string> {
  const ascii = JSON.stringify(warnings).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return {
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': `attachment; filename="${name}.csv"`,
    ...(warnings.length > 0 && { 'x-runrate-warnings': ascii }),
  };
}

export function reportCsv(body: object, bodyType: Type, records: object[] = rowsIn(body)): string {
  const { columns, rows } = gridOf(records);
  return csvLines(rows.length === 0 ? [declaredColumns(bodyType)] : [columns, ...rows]);
}

/** The fields of a body's rows, as told to OpenAPI, so that a file with no rows still has a header. */
function declaredColumns(type: Type): string[] {
  const prototype = type.prototype as object;
  const names = ((Reflect.getMetadata('swagger/apiModelPropertiesArray', prototype) ?? []) as string[]).map(
    (name) => name.slice(1),
  );
  const holder = ROW_HOLDERS.find((name) => names.includes(name));
  if (!holder) return names.filter((name) => name !== 'breakdown');
  const { type: inner } = Reflect.getMetadata('swagger/apiModelProperties', prototype, holder) as {
    type?: unknown;
  };
  return typeof inner === 'function' ? declaredColumns(inner as Type) : [];
}

function rowsIn(body: object): object[] {
  const { result, summary, values, ...rest } = body as Record<string, unknown>;
  const content = (isPlainObject(result) ? result.list : result) ?? summary ?? values;
  return Array.isArray(content)
    ? (content as object[])
    : [isPlainObject(content) ? content : { summary, ...rest, warnings: undefined }];
}
