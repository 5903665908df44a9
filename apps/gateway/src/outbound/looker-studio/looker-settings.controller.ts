import { Body, Controller, Get, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Provenance, Who, WorkspaceId } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import {
  Answers,
  Field,
  Flag,
  forbidden,
  Instant,
  invalidRequest,
  MayBeAbsent,
  NULLABLE,
  OPTIONAL,
  Text,
  Texts,
} from '#platform/http';
import { fieldTypes } from '#domain/records';
import { hashOf, randomToken } from '#platform/secrets';
import { FEED_TABLES } from './feed-tables';

@MayBeAbsent()
class FeedChange {
  @Field(fieldTypes.flag, 'False ends the token') enabled?: boolean;
  @Field(fieldTypes.flag, 'True replaces the token') rotate_token?: boolean;
}

class FeedSettings {
  @Flag('Whether the feed is served') enabled!: boolean;
  @Instant('When its token was made', NULLABLE) created_at!: string | null;
  @Texts('Its tables. They hold the token only in the answer that makes it') urls!: string[];
  @Text('Shown once', OPTIONAL) token?: string;
}

@ApiTags('Connectors')
@Controller('settings/looker-studio')
export class LookerSettingsController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly provenance: Provenance,
  ) {}

  @Get()
  @Action('settings.read')
  @Answers('The state of the feed for Looker Studio', FeedSettings)
  async get(@WorkspaceId() workspaceId: string): Promise<FeedSettings> {
    const feed = await this.database.inWorkspace(workspaceId, (tx) =>
      tx.row<{ created_at: Date }>('SELECT created_at FROM looker_feeds'),
    );
    const base = `${this.provenance.publicUrl() ?? ''}/feeds/looker-studio/${workspaceId}`;
    return {
      enabled: feed !== undefined,
      created_at: feed?.created_at.toISOString() ?? null,
      urls: feed ? [...FEED_TABLES.keys()].map((file) => `${base}/${file}`) : [],
    };
  }

  @Put()
  @Action('settings.write')
  @Answers('Turn the feed on or off, or replace its token', FeedSettings)
  async change(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Body() change: FeedChange,
  ): Promise<FeedSettings> {
    const { enabled, rotate_token: rotates = false } = change;
    if (enabled === false && rotates)
      throw invalidRequest('A feed that is turned off has no token to rotate');
    if (enabled === false)
      await this.database.inWorkspace(workspaceId, (tx) => tx.run('DELETE FROM looker_feeds'));
    const token = enabled || rotates ? await this.issueToken(workspaceId, caller, rotates) : null;
    const settings = await this.get(workspaceId);
    return token === null
      ? settings
      : { ...settings, token, urls: settings.urls.map((url) => `${url}?token=${token}`) };
  }

  @Post()
  @Action('settings.write')
  @Answers('The same as PUT', FeedSettings)
  post(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Body() change: FeedChange,
  ): Promise<FeedSettings> {
    return this.change(workspaceId, caller, change);
  }

  /** Null if there is one, and it is to stay. */
  private async issueToken(
    workspaceId: string,
    { permissions }: Caller,
    replaces: boolean,
  ): Promise<string | null> {
    if (!permissions.has('exports.create'))
      throw forbidden("The feed's token downloads exports, so making one needs exports.create");
    const token = randomToken('feed_');
    const now = new Date(await this.clock.now());
    const stored = await this.database.inWorkspace(workspaceId, (tx) =>
      tx.row(
        `INSERT INTO looker_feeds (workspace_id, token_hash, created_at) VALUES ($1, $2, $3)
         ON CONFLICT (workspace_id) DO UPDATE SET token_hash = $2, created_at = $3 WHERE $4 RETURNING 1`,
        [workspaceId, hashOf(token), now, replaces],
      ),
    );
    return stored ? token : null;
  }
}
