import { randomUUID } from 'node:crypto';
import {
  type Allowance,
  cascade,
  dueAlerts,
  type Feature,
  type Holdings,
  type Meter,
  movedTo,
  needsRecords,
  NEW_METER,
  poolOf,
  usedOf,
  type Verdict,
  verdictOn,
  type Window,
  windowOf,
  withUsage,
} from '#domain/allowances';
import { getOrCreate, groupBy } from '#domain/collections';
import type { WorkspaceTransaction } from '#platform/database';
import { conflict, notFound } from '#platform/http';
import { quoted } from '#domain/records';
import { type Alert, raiseAlert } from './alerts';
import { type Holder } from './holder-id';
import { blankHolder, type HolderRow, unknownNamespace } from './holders';
import {
  consumedBefore,
  loadNamespaces,
  loadState,
  type MeterKey,
  meters,
  type StoredState,
  type UsageRecord,
  usageRecords,
} from './usage-store';

/** What a book must be ready for. With no feature, it is about all of them. */
export interface Ask {
  holder: Holder;
  feature?: string;
  /** Of a usage that must count only once. */
  id?: string;
}

export interface Usage extends Ask {
  feature: string;
  quantity: number;
  actorId?: string;
  metadata?: object;
  /** Only the meter moves, unless a rolling window will need the record. */
  isUnrecorded?: boolean;
  /** It may yet be given back, so the caller raises the alerts once it stands. */
  isTentative?: boolean;
}

export interface Standing extends Verdict {
  /** Whose allowance decided. */
  level: Holder;
  pool: Feature | undefined;
  window: Window | undefined;
}

interface Level {
  row: HolderRow;
  holdings: Holdings;
  isTier: boolean;
}

/** A meter in its present window. */
interface Account extends MeterKey {
  meter: Meter;
  window: Window;
  hasChanged?: boolean;
}

const keyOf = (...parts: string[]): string => parts.join('\0');

/** Everything that some checks and usages need, held in memory so that each sees the ones before it. */
export class UsageBook {
  readonly features: ReadonlyMap<string, Feature>;
  private readonly levels = new Map<Holder, Level>();
  private readonly accounts = new Map<string, Account>();
  private readonly storedMeters: Map<string, Meter>;
  private readonly quantitiesById: Map<string, number>;
  private readonly records: UsageRecord[] = [];
  private readonly alerts: Alert[] = [];

  private constructor(
    private readonly tx: WorkspaceTransaction,
    readonly nowMs: number,
    private readonly cascades: ReadonlyMap<Holder, Holder[]>,
    state: StoredState,
  ) {
    this.features = new Map(state.features.map((feature) => [feature.code, feature]));
    this.storedMeters = new Map(state.meters.map((meter) => [keyOf(meter.holder, meter.pool), meter]));
    this.quantitiesById = new Map(
      state.earlier.map((one) => [keyOf(one.holder, one.feature, one.id), one.quantity]),
    );
    const byHolder = <Row extends { holder: Holder }>(rows: Row[]) => groupBy(rows, ({ holder }) => holder);
    const [rows, grants, boosts] = [byHolder(state.holders), byHolder(state.grants), byHolder(state.boosts)];
    for (const holder of [...cascades.values()].flat()) {
      const row = rows.get(holder)?.[0] ?? blankHolder(holder);
      const holdings = {
        isSuspended: row.is_suspended,
        grants: grants.get(holder) ?? [],
        boosts: boosts.get(holder) ?? [],
      };
      this.levels.set(holder, { row, holdings, isTier: holder.startsWith('user:') });
    }
  }

  static async open(tx: WorkspaceTransaction, asks: readonly Ask[], nowMs: number): Promise<UsageBook> {
    const cascades = await cascadesOf(tx, asks);
    const usages = asks.flatMap(({ holder, feature, id }) =>
      feature && id ? [{ holder, feature, id }] : [],
    );
    const state = await loadState(tx, [...new Set([...cascades.values()].flat())], usages);
    const book = new UsageBook(tx, nowMs, cascades, state);
    await book.openAccounts(asks.filter(({ holder }) => cascades.has(holder)));
    return book;
  }

  holdingsOf(holder: Holder): Holdings {
    return this.levelsOf(holder)[0].holdings;
  }

  standing(holder: Holder, feature: string, quantity: number): Standing {
    const pool = poolOf(this.features, feature);
    if (!pool) {
      const verdict = verdictOn(feature, pool, { kind: 'absent' }, 0, quantity);
      return { ...verdict, level: holder, pool, window: undefined };
    }
    const { account, allowance } = this.drawOn(holder, pool);
    const verdict = verdictOn(feature, pool, allowance, usedOf(account.meter), quantity);
    return { ...verdict, level: account.holder, pool, window: account.window };
  }

  /** Throws if the id was used for another quantity, which is a caller's mistake and no repeat. */
  isRepeat({ holder, feature, id, quantity }: Usage): boolean {
    const earlier = id === undefined ? undefined : this.quantitiesById.get(keyOf(holder, feature, id));
    if (earlier === undefined || earlier === quantity) return earlier !== undefined;
    throw conflict(`The id ${quoted(id)} was used before with the quantity ${earlier}, not ${quantity}`);
  }

  /** Whatever the limit says. */
  record({ holder, feature, id, quantity, actorId, metadata, isUnrecorded, isTentative }: Usage): void {
    const pool = poolOf(this.features, feature);
    if (!pool) throw notFound(`There is no feature ${quoted(feature)}`);
    const { account } = this.drawOn(holder, pool);
    const meter = withUsage(account.meter, quantity, this.nowMs);
    Object.assign(account, { meter, hasChanged: true });
    if (id !== undefined) this.quantitiesById.set(keyOf(holder, feature, id), quantity);
    if (!isUnrecorded || pool.reset_type === 'rolling') {
      const position = { meter: account, atMs: meter.last_at_ms, consumedAfter: meter.consumed };
      const origin = { actorId: actorId ?? null, metadata: metadata ?? null };
      this.records.push({ holder, feature, id: id ?? randomUUID(), quantity, ...position, ...origin });
    }

    if (quantity > 0 && !isTentative) this.raiseAlerts(holder, feature);
  }

  hasDueAlerts(holder: Holder, feature: string): boolean {
    const { pool, limit, window } = this.standing(holder, feature, 0);
    return (
      !!pool && !!window && dueAlerts(pool, this.drawOn(holder, pool).account.meter, limit, window).length > 0
    );
  }

  raiseAlerts(holder: Holder, feature: string): void {
    const pool = poolOf(this.features, feature);
    if (!pool) return;
    const { account, allowance } = this.drawOn(holder, pool);
    const limit = allowance.kind === 'granted' ? allowance.limit : null;
    for (const threshold of dueAlerts(pool, account.meter, limit, account.window)) {
      const meter = {
        ...account.meter,
        alerted_at_ms: { ...account.meter.alerted_at_ms, [threshold]: this.nowMs },
      };
      Object.assign(account, { meter, hasChanged: true });
      const rows = this.levelsOf(holder).map(({ row }) => row);
      const concerned = rows.slice(rows.findIndex((row) => row.holder === account.holder));
      const { resetsAtMs } = account.window;
      this.alerts.push({
        holder: account.holder,
        concerned,
        pool,
        threshold,
        used: usedOf(meter),
        limit: limit ?? 0,
        resetsAtMs,
      });
    }
  }

  async save(): Promise<void> {
    const { tx, nowMs } = this;
    const changed = [...this.accounts.values()].filter(({ hasChanged }) => hasChanged);
    await meters.upsert(tx, {}, changed);
    await usageRecords.insert(tx, {}, this.records);
    for (const alert of this.alerts) await raiseAlert({ tx, nowMs, actorId: null }, alert);
  }

  private async openAccounts(asks: readonly Ask[]): Promise<void> {
    const inDoubt: { account: Account; pool: Feature }[] = [];
    for (const { holder, feature } of asks) {
      for (const code of feature === undefined ? this.features.keys() : [feature]) {
        const pool = poolOf(this.features, code);
        if (!pool) continue;
        const { row } = cascade(pool, this.levelsOf(holder), this.nowMs).level;
        getOrCreate(this.accounts, keyOf(row.holder, pool.code), () => {
          const meter = this.storedMeters.get(keyOf(row.holder, pool.code)) ?? NEW_METER;
          const window = windowOf(pool, row.anchor_ms, meter, this.nowMs);
          const account = { holder: row.holder, pool: pool.code, meter, window };
          if (needsRecords(pool, meter, window)) inDoubt.push({ account, pool });
          else account.meter = movedTo(pool, meter, window);
          return account;
        });
      }
    }
    if (inDoubt.length === 0) return;
    const marks = inDoubt.map(({ account }) => ({ ...account, atMs: account.window.startMs }));
    const consumed = await consumedBefore(this.tx, marks);
    inDoubt.forEach(({ account, pool }, index) => {
      account.meter = movedTo(pool, account.meter, account.window, consumed[index]);
    });
  }

  private drawOn(holder: Holder, pool: Feature): { account: Account; allowance: Allowance } {
    const { level, allowance } = cascade(pool, this.levelsOf(holder), this.nowMs);
    const account = this.accounts.get(keyOf(level.row.holder, pool.code));
    if (!account) throw new Error(`The book was not opened for ${pool.code}`);
    return { account, allowance };
  }

  private levelsOf(holder: Holder): [Level, ...Level[]] {
    const [own, ...above] = (this.cascades.get(holder) ?? []).flatMap((one) => this.levels.get(one) ?? []);
    if (!own) throw unknownNamespace(holder);
    return [own, ...above];
  }
}

/** For each holder, themselves and those whom they draw on, in order. An unknown namespace is left out. */
async function cascadesOf(tx: WorkspaceTransaction, asks: readonly Ask[]): Promise<Map<Holder, Holder[]>> {
  const holders = groupBy(new Set(asks.map(({ holder }) => holder)), (holder) =>
    holder.startsWith('namespace:'),
  );
  const cascades = new Map(holders.get(false)?.map((holder) => [holder, [holder]]));
  const namespaces = holders.get(true);
  for (const { holder, customer_id, user_id } of namespaces ? await loadNamespaces(tx, namespaces) : []) {
    const above = [customer_id && `customer:${customer_id}`, user_id && `user:${user_id}`];
    cascades.set(holder, [holder, ...(above.filter(Boolean) as Holder[])]);
  }
  return cascades;
}
