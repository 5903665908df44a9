import { Inject, Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { type ApiKey, apiKeyEntity, type Caller, issueKey, isUuid, newKeySecret } from '#platform/access';
import { Clock } from '#platform/clock';
import { CONFIG, type Config } from '#platform/config';
import { Database } from '#platform/database';
import { conflict, forbidden, invalidRequest, notFound, type Page, pageOf } from '#platform/http';
import { quoted } from '#domain/records';
import {
  type KeyName,
  type KeysQuery,
  type KeyView,
  keyView,
  type KeyWithSecret,
  type NewKey,
} from './api-keys.dto';
import { changeAccess, requireToHold } from './granting';

const MAX_KEYS = 1_000;

@Injectable()
export class ApiKeys {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  async list(workspaceId: string, query: KeysQuery): Promise<Page<KeyView>> {
    const [keys, count] = await this.database.inSnapshot(workspaceId, ({ manager }) =>
      manager.findAndCount(apiKeyEntity, {
        where: query.include_revoked ? {} : { revoked_at: IsNull() },
        order: { created_at: 'ASC', name: 'ASC', id: 'ASC' },
        skip: query.offset,
        take: query.limit,
      }),
    );
    return pageOf(keys.map(keyView), count, query);
  }

  async create(workspaceId: string, caller: Caller, body: NewKey): Promise<KeyWithSecret> {
    const now = new Date(await this.clock.now());
    const scopes = body.scopes ?? [];
    const role = body.role ?? (scopes.length > 0 ? 'admin' : 'readonly');
    const expires_at = body.expires_at ?? caller.expiresAt;
    if (expires_at && expires_at <= now) throw invalidRequest('expires_at must lie in the future');
    refuseToOutlive(caller, expires_at);
    return changeAccess(this.database, workspaceId, async (tx) => {
      await requireToHold(tx, caller, { role, scopes }, 'make this key');
      if ((await tx.manager.countBy(apiKeyEntity, { revoked_at: IsNull() })) >= MAX_KEYS)
        throw conflict(`A workspace can have ${MAX_KEYS} keys at most. Revoke some.`);
      const terms = { name: body.name, role, scopes, expires_at, created_by: caller.actor.id };
      const { key, row } = await issueKey(tx, terms, now);
      return { ...keyView(row), key };
    });
  }

  rename(workspaceId: string, caller: Caller, id: string, { name }: KeyName): Promise<KeyView> {
    return this.change(workspaceId, caller, id, () => ({ name }));
  }

  async rotate(workspaceId: string, caller: Caller, id: string): Promise<KeyWithSecret> {
    const { key, stored } = newKeySecret();
    const view = await this.change(workspaceId, caller, id, (before) => {
      this.refuseIfConfigured(before);
      refuseToOutlive(caller, before.expires_at);
      return stored;
    });
    return { ...view, key };
  }

  async revoke(workspaceId: string, caller: Caller, id: string): Promise<void> {
    const revoked_at = new Date(await this.clock.now());
    await this.change(workspaceId, caller, id, (before) => {
      this.refuseIfConfigured(before);
      return { revoked_at };
    });
  }

  private change(
    workspaceId: string,
    caller: Caller,
    id: string,
    changesTo: (key: ApiKey) => Partial<ApiKey>,
  ): Promise<KeyView> {
    return changeAccess(this.database, workspaceId, async (tx) => {
      const key = isUuid(id) && (await tx.manager.findOneBy(apiKeyEntity, { id, revoked_at: IsNull() }));
      if (!key) throw notFound(`There is no API key ${quoted(id)}`);
      await requireToHold(tx, caller, key, 'change this key');
      const changes = changesTo(key);
      await tx.manager.update(apiKeyEntity, { id }, changes);
      return keyView({ ...key, ...changes });
    });
  }

  private refuseIfConfigured({ id, workspace_id }: ApiKey): void {
    if (id === workspace_id && this.config.adminKey !== null)
      throw conflict(
        'This key is set by RUNRATE_ADMIN_KEY, and the next start would bring it back. Change that setting.',
      );
  }
}

function refuseToOutlive({ expiresAt }: Caller, expiry: Date | null): void {
  if (expiresAt && (expiry === null || expiry > expiresAt))
    throw forbidden(
      `You cannot hand out a key that outlives your own, which expires at ${expiresAt.toISOString()}`,
    );
}
