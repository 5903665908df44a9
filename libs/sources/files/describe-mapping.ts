import { quoted } from '#domain/records';
import type { Mapping } from './mapping';
import { counted } from './problems';
import type { Table } from './table';

export function mappingOf({ name, format, layout }: Table, rowCount: number): Mapping {
  const { kind, vendor, columns, price, unused, variables } = layout;
  const fromLeft = Object.entries(columns).sort(([, a], [, b]) => a.index - b.index);
  return {
    name,
    format,
    kind,
    vendorExport: vendor?.label ?? null,
    rowCount,
    columns: Object.fromEntries(fromLeft.map(([field, column]) => [field, column.name])),
    price: price ? { field: price, units: columns[price]?.inMinorUnits ? 'minor' : 'major' } : null,
    customVariables: variables.map((column) => column.name),
    unread: unused.filter((column) => !variables.includes(column)).map((column) => column.name),
  };
}

export function describeMapping(mapping: Mapping): string[] {
  const { name, format, kind, vendorExport, rowCount, columns, price } = mapping;
  const read = Object.entries(columns).map(
    ([field, column]) =>
      `${field}=${quoted(column)}${field === price?.field ? ` (${price.units} units)` : ''}`,
  );
  const listed = (label: string, names: string[]) =>
    names.length > 0 ? [`  ${label}: ${names.map(quoted).join(', ')}`] : [];
  return [
    `${name}: ${counted(rowCount, 'row')} of ${vendorExport ?? kind} (${format})`,
    `  columns: ${read.join(', ')}`,
    ...listed('custom variables', mapping.customVariables),
    ...listed('not read', mapping.unread),
  ];
}
