import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, ActorId, WorkspaceId } from '#platform/access';
import { BOOST_DURATIONS, BOOST_TYPES, hasExpired } from '#domain/allowances';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { addBoost, type Boost, boostWithId, endBoost, idsOf, Metering } from '#platform/entitlements';
import {
  Answers,
  Choice,
  Count,
  Field,
  Instant,
  NULLABLE,
  pageOf,
  PageOf,
  REQUIRED,
  requestTypes,
  ResultOf,
  Text,
} from '#platform/http';
import { fieldTypes } from '#domain/records';
import {
  dateOf,
  HolderFields,
  HolderIds,
  holderIn,
  HolderPageQuery,
  MAX_QUANTITY,
  ofHolder,
} from './holder.dto';

class NewBoost extends HolderFields {
  @Field(requestTypes.code, 'The feature to boost', REQUIRED) feature!: string;
  @Field(fieldTypes.oneOf(BOOST_TYPES), '`add_limit` by default') boost_type: Boost['boost_type'] =
    'add_limit';
  @Field(requestTypes.orNull(fieldTypes.wholeNumber(1, MAX_QUANTITY)), 'What `add_limit` adds') limit_value?:
    number | null;
  @Field(fieldTypes.oneOf(BOOST_DURATIONS), 'By default `duration` if there is an expiry, else `cycle_bound`')
  duration_type?: Boost['duration_type'];
  @Field(requestTypes.orNull(requestTypes.instant), 'When a `duration` ends') expires_at?: Date | null;
}

class BoostView extends HolderIds {
  @Text("The boost's id") id!: string;
  @Text('The feature, or the pool that it draws on') feature!: string;
  @Choice(BOOST_TYPES, 'What it does') boost_type!: string;
  @Count('What `add_limit` adds', NULLABLE) limit_value!: number | null;
  @Choice(BOOST_DURATIONS, 'How long it lasts') duration_type!: string;
  @Choice(['active', 'expired', 'cancelled'], 'Whether it counts') status!: string;
  @Instant('When it ends', NULLABLE) expires_at!: Date | null;
  @Instant('When it began') created_at!: Date;
}

@ApiTags('Entitlements')
@Controller('api/entitlements/boosts')
export class BoostsController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly metering: Metering,
  ) {}

  @Get()
  @Action('entitlements.read')
  @Answers('List boosts, newest first', ResultOf(PageOf(BoostView)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: HolderPageQuery) {
    const nowMs = await this.clock.now();
    const { rows, count } = await this.database.inSnapshot(workspaceId, (tx) =>
      tx.page<Boost>(
        { select: '*', orderBy: 'written_at DESC, id', ...ofHolder('entitlement_boosts', query) },
        query,
      ),
    );
    return {
      result: pageOf(
        rows.map((boost) => viewOf(boost, nowMs)),
        count,
        query,
      ),
    };
  }

  @Get(':id')
  @Action('entitlements.read')
  @Answers('Get a boost', BoostView)
  async get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<BoostView> {
    return viewOf(
      await this.database.inWorkspace(workspaceId, (tx) => boostWithId(tx, id)),
      await this.clock.now(),
    );
  }

  @Post()
  @Action('entitlements.grant')
  @Answers('Add to a limit, switch a feature on, or lift its limit', BoostView, 201)
  add(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Body() body: NewBoost,
  ): Promise<BoostView> {
    const { feature, boost_type, limit_value, expires_at } = body;
    const order = {
      holder: holderIn(body),
      feature,
      boost_type,
      limit_value: boost_type === 'add_limit' ? (limit_value ?? null) : null,
      duration_type: body.duration_type ?? (expires_at ? 'duration' : 'cycle_bound'),
      expires_at_ms: expires_at?.getTime() ?? null,
    };
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(await addBoost(change, order), change.nowMs),
    );
  }

  @Delete(':id')
  @Action('entitlements.revoke')
  @Answers('End a boost now', BoostView)
  end(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
  ): Promise<BoostView> {
    return this.metering.change(workspaceId, actorId, async (change) =>
      viewOf(await endBoost(change, id), change.nowMs),
    );
  }
}

function viewOf(boost: Boost, nowMs: number): BoostView {
  const { id, holder, feature, boost_type, limit_value, duration_type } = boost;
  const status = boost.status === 'active' && hasExpired(boost, nowMs) ? 'expired' : boost.status;
  const times = { expires_at: dateOf(boost.expires_at_ms), created_at: new Date(boost.created_at_ms) };
  return { id, ...idsOf(holder), feature, boost_type, limit_value, duration_type, status, ...times };
}
