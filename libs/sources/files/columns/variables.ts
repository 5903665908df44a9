import type { VendorExport } from '../vendors/exports';
import type { Column } from './column';
import type { FileKind } from '../mapping';

const STRIPE_METADATA = / \(metadata\)$/;
/** These say where the API is to put a record, or has put it. */
const ROUTING_NAMES = new Set(['data_source', 'source_id']);

/** The columns, of those that no field uses, that become custom variables of customers. */
export function variableColumns(
  unused: readonly Column[],
  kind: FileKind,
  vendor: VendorExport | undefined,
  mapping: ReadonlyMap<string, string>,
): Column[] {
  if (kind === 'plans') return [];
  if (vendor) return unused.filter(({ name }) => STRIPE_METADATA.test(name));
  return unused.filter(
    ({ name, field }) => !ROUTING_NAMES.has(name) && (!field || mapping.get(field) !== ''),
  );
}

export function variableName({ name }: Column): string {
  return name.replace(STRIPE_METADATA, '');
}
