import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiExtraModels, ApiOkResponse, ApiOperation, ApiTags, getSchemaPath } from '@nestjs/swagger';
import { Action, ActorId, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { HolderQuery } from './holder.dto';
import { CheckQuery, Consumption, NamedStanding, NewUsage, RecordedUsage, StandingView } from './usage.dto';
import { FeatureUsage } from './usage.service';

/** Each usage record names its actor, so the activity log would only repeat them. */
const KEEPS_OWN_RECORD = { isLogged: false } as const;

@ApiTags('Entitlements')
@Controller('api/entitlements')
export class UsageController {
  constructor(private readonly usage: FeatureUsage) {}

  @Get('check')
  @Action('entitlements.read')
  @Answers('Whether a quantity of a feature may be used now', StandingView)
  check(@WorkspaceId() workspaceId: string, @Query() query: CheckQuery): Promise<StandingView> {
    return this.usage.check(workspaceId, query);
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
    return this.usage.summary(workspaceId, query);
  }

  @Post('consume')
  @Action('entitlements.consume', KEEPS_OWN_RECORD)
  @Answers('Check and record in one step; 403 with the reason if it is not allowed', RecordedUsage)
  consume(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Body() body: Consumption) {
    return this.usage.consume(workspaceId, actorId, body);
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
    return this.usage.record(workspaceId, actorId, body);
  }
}
