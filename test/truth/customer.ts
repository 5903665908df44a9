import { type Day, dayOf } from '#domain/calendar';
import { Random } from '../../apps/cli/src/demo';
import { AMBIGUITIES, ambiguitiesOf, type Ambiguity } from './ambiguities';
import { bill } from './billing';
import type { Line } from './ledger';
import { live } from './life';
import { addMishaps } from './mishaps';
import { chooseStyle } from './styles';
import type { Note, Trait } from './traits';
import { type Movement, trueHistory } from './true-history';

export interface Customer {
  seed: number;
  today: Day;
  traits: Set<Trait>;
  ambiguities: Ambiguity[];
  /** In no order, and with ids that tell of none. */
  lines: Line[];
  expected: Movement[];
}

/** The truth is settled before a style is chosen, and nothing after that may change it. */
export function generateCustomer(seed: number): Customer {
  const random = new Random(seed);
  for (;;) {
    const traits = new Set<Trait>();
    const today = dayOf(2025, 1, 1) + random.below(365);
    const note: Note = (trait, day = today) => day <= today && traits.add(trait);
    const life = live(random, today, note);
    const expected = trueHistory(life);

    const ledger = bill(random, life, chooseStyle(random, life, expected), note);
    addMishaps(random, ledger, note);
    const ambiguities = ambiguitiesOf(life, ledger);
    if (ambiguities.every((name) => random.chance(AMBIGUITIES[name].keep)))
      return {
        seed,
        today,
        traits,
        ambiguities,
        expected,
        lines: shuffled(random, renamed(random, ledger.lines)),
      };
  }
}

function renamed(random: Random, lines: Line[]): Line[] {
  const ids = new Map(shuffled(random, lines).map(({ id }, index) => [id, `l${index}`]));
  return lines.map((line) => ({
    ...line,
    id: ids.get(line.id),
    refunded_invoice_id: ids.get(line.refunded_invoice_id ?? undefined),
  }));
}

function shuffled<Item>(random: Random, items: Item[]): Item[] {
  return items
    .map((item) => ({ item, place: random.next() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}
