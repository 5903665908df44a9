import type { Schemas } from '../api/client';
import { humanize } from './words';

type Kinds = Pick<Schemas['MovementView'], 'subtype' | 'subtype_detail'>;

const WORDS = new Map(
  Object.entries({
    plan: 'Change of plan',
    price: 'Change of price',
    interval: 'Change of billing interval',
    add_on: 'Add-on',
    lapse: 'Not renewed',
    contract_end: 'End of contract',
  }),
);

/** For a subtype, or its detail. */
export const kindLabel = (kind: string) => WORDS.get(kind) ?? humanize(kind);

/** "Upgrade · Change of price". The detail is left out where the subtype has said it. */
export function reasonOf({ subtype, subtype_detail }: Kinds): string {
  const isSaid = subtype_detail === subtype || subtype === 'paused' || subtype === 'resumed';
  return [subtype, !isSaid && subtype_detail].flatMap((kind) => (kind ? kindLabel(kind) : [])).join(' · ');
}
