import { Injectable } from '@nestjs/common';
import { Workspaces } from '#platform/access';
import { hasOwnSource, type Holdings, isLive, statusOf } from '#domain/allowances';
import { formatInstant } from '#domain/calendar';
import { Database, type WorkspaceTransaction } from '#platform/database';
import {
  allPackages,
  grantPackage,
  type Holder,
  liveGrants,
  Metering,
  type Standing,
  type UsageBook,
} from '#platform/entitlements';
import { ApiError, invalidRequest } from '#platform/http';
import { quoted } from '#domain/records';
import { type Level, LEVELS, measureLevels } from './levels';
import {
  DEFAULT_PACKAGE,
  ensureQuotaCatalogue,
  FALLBACK_PACKAGE,
  type Quota,
  QUOTA_CODES,
} from './quota-catalogue';

/** For a quota that time does not reset. */
const DEFAULT_RETRY_SECONDS = 3_600;

/** Runs work that may raise a level, and throws if it has raised it past its limit. Its caller must hold a lock. */
export type Ceiling = <Result>(tx: WorkspaceTransaction, work: () => Promise<Result>) => Promise<Result>;

/** To be settled once the call has ended. A rate is never given back. */
export interface Reservation {
  keep(): Promise<void>;
  giveBack(): Promise<void>;
}

const isRate = (quota: Quota): boolean => quota.startsWith('rate.');

export const holderOfWorkspace = (workspaceId: string): Holder => `customer:${workspaceId}`;

/** Each workspace is a customer of the operator's, which itself has no quotas. */
@Injectable()
export class Quotas {
  constructor(
    private readonly database: Database,
    private readonly metering: Metering,
    private readonly workspaces: Workspaces,
  ) {}

  async ensureCatalogue(): Promise<void> {
    await this.metering.change(await this.workspaces.operatorId(), null, ensureQuotaCatalogue);
  }

  async enrol(workspaceId: string, packageCode: string, actorId: string | null): Promise<void> {
    await this.metering.change(await this.workspaces.operatorId(), actorId, async (change) => {
      const codes = (await allPackages(change.tx))
        .filter((one) => one.is_base_package)
        .map(({ code }) => code);
      if (!codes.includes(packageCode))
        throw invalidRequest(`package must be one of ${codes.join(', ')}, not ${quoted(packageCode)}`);
      await grantPackage(change, {
        holder: holderOfWorkspace(workspaceId),
        packageCode,
        source: 'workspace',
      });
    });
  }

  /** Takes one of each, or none and throws. An `isUrgent` call is refused by its rate alone. */
  async take(workspaceId: string, quotas: Quota[], isUrgent: boolean): Promise<Reservation> {
    const holder = holderOfWorkspace(workspaceId);
    const resetsIn = (book: UsageBook) =>
      quotas.map((quota) => book.standing(holder, quota, 0).window?.resetsAtMs);
    const taken = await this.inBook(workspaceId, 'write', quotas, (book) => {
      if (!isUrgent) refuseIfSuspended(book.holdingsOf(holder), book.nowMs);
      for (const quota of isUrgent ? quotas.filter(isRate) : quotas)
        refuseIfUsedUp(quota, standingOf(book, holder, quota), book.nowMs);
      const known = quotas.filter((quota) => book.features.has(quota));
      for (const feature of known)
        book.record({ holder, feature, quantity: 1, isUnrecorded: true, isTentative: true });
      return { resets: resetsIn(book), alarming: known.filter((quota) => book.hasDueAlerts(holder, quota)) };
    });
    return {
      keep: async () => {
        if (!taken?.alarming.length) return;
        await this.inBook(workspaceId, 'write', quotas, (book) =>
          taken.alarming.forEach((quota) => book.raiseAlerts(holder, quota)),
        );
      },
      giveBack: async () => {
        await this.inBook(workspaceId, 'write', quotas, (book) => {
          const resets = resetsIn(book);
          quotas.forEach((feature, index) => {
            // After a reset there is nothing left to give back.
            if (isRate(feature) || resets[index] === undefined || resets[index] !== taken?.resets[index])
              return;
            book.record({ holder, feature, quantity: -1, isUnrecorded: true });
          });
        });
      },
    };
  }

  /** Ask before the transaction: the limit is in another workspace. */
  async ceilingOn(workspaceId: string, level: Level): Promise<Ceiling> {
    const holder = holderOfWorkspace(workspaceId);
    const limit = await this.inBook(
      workspaceId,
      'read',
      [level],
      (book) => standingOf(book, holder, level).limit,
    );
    if (limit === null) return (_tx, work) => work();
    return async (tx, work) => {
      const before = (await measureLevels(tx))[level];
      const result = await work();
      const after = (await measureLevels(tx))[level];
      if (after > limit && after > before) throw refusal(level, limit, Math.ceil(before), null, 0);
      return result;
    };
  }

  /** Tells the engine what the workspace has, so that its alerts and summaries cover that too. */
  async reportLevels(workspaceId: string): Promise<void> {
    if (workspaceId === (await this.workspaces.operatorId())) return;
    const holder = holderOfWorkspace(workspaceId);
    const levels = await this.database.inWorkspace(workspaceId, measureLevels);
    await this.inBook(workspaceId, 'write', LEVELS, (book) => {
      for (const feature of LEVELS.filter((level) => book.features.has(level))) {
        const quantity = Math.ceil(levels[feature]) - book.standing(holder, feature, 0).used;
        if (quantity !== 0) book.record({ holder, feature, quantity, isUnrecorded: true });
      }
    });
  }

  /** Null for the operator. */
  standings(workspaceId: string): Promise<Map<Quota, Standing> | null> {
    const holder = holderOfWorkspace(workspaceId);
    return this.inBook(
      workspaceId,
      'read',
      QUOTA_CODES,
      (book) => new Map(QUOTA_CODES.map((quota) => [quota, standingOf(book, holder, quota)])),
    );
  }

  private async inBook<Result>(
    workspaceId: string,
    mode: 'read' | 'write',
    quotas: readonly Quota[],
    decide: (book: UsageBook) => Result,
  ): Promise<Result | null> {
    const operatorId = await this.workspaces.operatorId();
    if (workspaceId === operatorId) return null;
    const holder = holderOfWorkspace(workspaceId);
    const asks = quotas.map((feature) => ({ holder, feature }));
    for (;;) {
      const decided = await this.metering[mode](operatorId, asks, (book) => {
        const base = book
          .holdingsOf(holder)
          .grants.find((grant) => grant.is_base && isLive(grant, book.nowMs));
        return base && { result: decide(book) };
      });
      if (decided) return decided.result;
      await this.fallBack(operatorId, holder);
    }
  }

  /** For a workspace with no base package: the default if it never had one. */
  private fallBack(operatorId: string, holder: Holder): Promise<void> {
    return this.metering.change(operatorId, null, async (change) => {
      if ((await liveGrants(change, holder)).some(({ is_base }) => is_base)) return;
      const hadOne = await change.tx.row(
        'SELECT FROM entitlement_grants WHERE holder = $1 AND is_base LIMIT 1',
        [holder],
      );
      const packageCode = hadOne ? FALLBACK_PACKAGE : DEFAULT_PACKAGE;
      await ensureQuotaCatalogue(change);
      const { is_base } = await grantPackage(change, { holder, packageCode, source: 'workspace' });
      if (!is_base) throw new Error(`The operator's package ${packageCode} must be a base package`);
    });
  }
}

function refuseIfSuspended({ isSuspended, grants }: Holdings, nowMs: number): void {
  if (grants.some((grant) => grant.is_base && statusOf(grant, nowMs, isSuspended) === 'suspended'))
    throw new ApiError(
      403,
      'workspace_suspended',
      'This workspace is suspended. /account/billing still answers.',
    );
}

/** A quota that the workspace's packages do not name is not limited, whatever a boost would add to it. */
function standingOf(book: UsageBook, holder: Holder, quota: Quota): Standing {
  const standing = book.standing(holder, quota, 1);
  if (hasOwnSource(standing.pool?.code ?? quota, book.holdingsOf(holder), book.nowMs)) return standing;
  return { ...standing, limit: null, remaining: null, percentage: null, reason_code: null };
}

function refuseIfUsedUp(quota: Quota, { reason_code, limit, used, window }: Standing, nowMs: number): void {
  if (reason_code === 'limit_exceeded')
    throw refusal(quota, limit ?? 0, used, window?.resetsAtMs ?? null, nowMs);
}

function refusal(
  quota: Quota,
  limit: number,
  usage: number,
  resetsAtMs: number | null,
  nowMs: number,
): ApiError {
  const resets_at = resetsAtMs === null ? null : formatInstant(resetsAtMs);
  const seconds =
    resetsAtMs === null ? DEFAULT_RETRY_SECONDS : Math.max(1, Math.ceil((resetsAtMs - nowMs) / 1000));
  const remedy =
    resets_at === null ? 'Free some, or move to a larger package.' : `It resets at ${resets_at}.`;
  return new ApiError(
    429,
    isRate(quota) ? 'rate_limited' : 'quota_exceeded',
    `${isRate(quota) ? 'Rate limit' : 'Quota'} exceeded for ${quota}: ${usage} of ${limit} are used. ${remedy}`,
    { 'retry-after': String(seconds) },
    { feature: quota, limit, usage, quota_limit: limit, current_usage: usage, resets_at },
  );
}
