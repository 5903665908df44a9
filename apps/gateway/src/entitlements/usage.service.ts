import { Injectable } from '@nestjs/common';
import { groupBy } from '#domain/collections';
import { Metering, type Usage } from '#platform/entitlements';
import { ApiError } from '#platform/http';
import { holderIn, type HolderQuery } from './holder.dto';
import {
  type CheckQuery,
  type Consumption,
  type NamedStanding,
  type NewUsage,
  type RecordedUsage,
  type StandingView,
  standingView,
} from './usage.dto';

@Injectable()
export class FeatureUsage {
  constructor(private readonly metering: Metering) {}

  check(workspaceId: string, query: CheckQuery): Promise<StandingView> {
    const [holder, { feature, quantity }] = [holderIn(query), query];
    return this.metering.read(workspaceId, [{ holder, feature }], (book) =>
      standingView(feature, book.standing(holder, feature, quantity)),
    );
  }

  summary(workspaceId: string, query: HolderQuery): Promise<Record<string, NamedStanding[]>> {
    const holder = holderIn(query);
    return this.metering.read(workspaceId, [{ holder }], (book) =>
      Object.fromEntries(
        [...groupBy(book.features.values(), ({ category }) => category)].map(([category, features]) => [
          category,
          features.map(({ code, name }) => ({
            code,
            name,
            ...standingView(code, book.standing(holder, code, 1)),
          })),
        ]),
      ),
    );
  }

  async consume(workspaceId: string, actorId: string, body: Consumption): Promise<RecordedUsage> {
    const usage = usageIn(body, actorId);
    const { holder, feature, quantity } = usage;
    const answer = await this.metering.write(workspaceId, [usage], (book): RecordedUsage => {
      const duplicate = book.isRepeat(usage);
      if (!duplicate) {
        const before = book.standing(holder, feature, quantity);
        if (!before.allowed) return { ...standingView(feature, before), duplicate };
        book.record(usage);
      }
      const admitted = { allowed: true, reason: null, reason_code: null, duplicate };
      return { ...standingView(feature, book.standing(holder, feature, 0)), ...admitted };
    });
    if (!answer.allowed)
      throw new ApiError(403, answer.reason_code ?? 'forbidden', answer.reason ?? '', {}, answer);
    return answer;
  }

  record(workspaceId: string, actorId: string, body: NewUsage): Promise<RecordedUsage> {
    const usage = usageIn(body, actorId);
    return this.metering.write(workspaceId, [usage], (book) => {
      const duplicate = book.isRepeat(usage);
      if (!duplicate) book.record(usage);
      return { ...standingView(usage.feature, book.standing(usage.holder, usage.feature, 1)), duplicate };
    });
  }
}

function usageIn(body: NewUsage, actorId: string): Usage {
  const { feature, id, quantity, metadata } = body;
  return { holder: holderIn(body), feature, id, quantity, metadata, actorId };
}
