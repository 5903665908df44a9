import type { Fraction } from '#domain/money';
import type { Item, Term } from '../items/model';
import type { Charge } from '../lines/charge';
import type { Pause } from '../lines/notices';
import type { Moment } from './endings';

/** Why a customer who pays nothing still counts as one. */
export type Hold = 'pause' | 'free';

/** From a moment on. */
export interface ItemLevel extends Moment {
  item: Item;
  term: Term;
  /** False once it has stopped. A running item may be worth nothing. */
  isRunning: boolean;
  /** The line that names its plan and conditions. */
  charge: Charge;
  value: Fraction;
  quantity: number;
  isRefunded: boolean;
  hold: Hold | undefined;
}

/** How the time ahead is seen. */
export interface Outlook {
  endOf(term: Term): Moment;
  pausesOf(term: Term): readonly Pause[];
  /** Whether a pause is followed by payment though no line says so yet. */
  expectsResumption: boolean;
}

export const isCounted = ({ value, hold }: ItemLevel): boolean => hold !== undefined || value.isPositive;
