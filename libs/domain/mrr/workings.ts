import type { Invoice, MrrRules } from '#domain/records';
import type { Ignore, IgnoreReason } from './context';
import type { Subscription } from './items/model';
import type { Level } from './levels/holdings';
import type { ItemLevel } from './levels/item-level';
import type { Origins } from './movements';

export interface Levelled extends Subscription {
  /** Of all its items, in order. */
  changes: readonly ItemLevel[];
  levels: readonly Level[];
}

/** How a fold came to its result, for explanations and data health. */
export class Workings {
  readonly ignored = new Map<Invoice, { reason: IgnoreReason; other?: Invoice; value?: number }>();
  readonly origins: Origins = new Map();
  subscriptions: Levelled[] = [];

  constructor(
    readonly rules: MrrRules,
    readonly now: number,
  ) {}

  readonly ignore: Ignore = (line, reason, other, value) =>
    void this.ignored.set(line, { reason, other, value });
}
