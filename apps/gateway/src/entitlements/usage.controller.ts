import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiExtraModels, ApiOkResponse, ApiOperation, ApiTags, getSchemaPath } from '@nestjs/swagger';
import { Action, ActorId, WorkspaceId } from '#platform/access';
import { groupBy } from '#domain/collections';
import { Metering, type Usage } from '#platform/entitlements';
import { Answers, ApiError } from '#platform/http';
import { holderIn, HolderQuery } from './holder.dto';
import {
  CheckQuery,
  Consumption,
  NamedStanding,
  NewUsage,
  RecordedUsage,
  StandingView,
  standingView,
} from './usage.dto';

/** Each usage record names its actor, so the activity log would only repeat them. */
const KEEPS_OWN_RECORD = { isLogged: false } as const;

@ApiTags('Entitlements')
@Controller('api/entitlements')
export class UsageController {
  constructor(private readonly metering: Metering) {}

  @Get('check')
  @Action('entitlements.read')
  @Answers('Whether a quantity of a feature may be used now', StandingView)
  check(@WorkspaceId() workspaceId: string, @Query() query: CheckQuery): Promise<StandingView> {
    const [holder, { feature, quantity }] = [holderIn(query), query];
    return this.metering.read(workspaceId, [{ holder, feature }], (book) =>
      standingView(feature, book.standing(holder, feature, quantity)),
    );
  }

  @Get('summary')
  @Action('entitlements.read')
  @ApiOperation({ summary: 'The standing of every feature, by category' })
  @ApiExtraModels(NamedStanding)
  @ApiOkResponse({
    schema: {
      type: 'object',
      additionalProperties: { type: 'array', items: { $ref: getSchemaPath(NamedStanding) } },
    },
  })
  summary(
    @WorkspaceId() workspaceId: string,
    @Query() query: HolderQuery,
  ): Promise<Record<string, NamedStanding[]>> {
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

  @Post('consume')
  @Action('entitlements.consume', KEEPS_OWN_RECORD)
  @Answers('Check and record in one step; 403 with the reason if it is not allowed', RecordedUsage)
  async consume(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Body() body: Consumption) {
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

  @Post('usage')
  @Action('entitlements.consume', KEEPS_OWN_RECORD)
  @Answers(
    'Record usage whatever the limit, or give some back. `allowed` says whether one more would be',
    RecordedUsage,
  )
  record(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Body() body: NewUsage,
  ): Promise<RecordedUsage> {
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
