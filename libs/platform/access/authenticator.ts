import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Clock } from '#platform/clock';
import { getOrCreate } from '#domain/collections';
import { CONFIG, type Config } from '#platform/config';
import { Database } from '#platform/database';
import { ApiError, forbidden, notFound } from '#platform/http';
import { quoted } from '#domain/records';
import { hashOf } from '#platform/secrets';
import { ACTIONS } from './actions';
import { ApiKeys } from './api-keys';
import type { Caller } from './caller';
import {
  actionsOfRole,
  builtInActions,
  type Grant,
  isBuiltInRole,
  type Permissions,
  permissionsOf,
  PERSONAL_ACTIONS,
} from './permissions';
import { isRead } from './route-access';
import { refuseCrossSite, sessionTokenOf } from './session-cookie';
import { type Membership, Workspaces } from './workspaces';

const MAX_REASON_LENGTH = 200;

type Identity = Pick<Caller, 'actor' | 'expiresAt' | 'sessionId'> & { grants: (Grant & Membership)[] };

/** Works out who sent a request. Credentials are read from the database each time, so a revocation holds at once. */
@Injectable()
export class Authenticator {
  private readonly plainRoles = new Map<string, Permissions>();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly keys: ApiKeys,
    private readonly workspaces: Workspaces,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  async identify(request: FastifyRequest, needsWorkspace: boolean): Promise<Caller> {
    const { grants, ...identity } = await this.identityOf(request);
    const operatorId = await this.workspaces.operatorId();
    const picked = request.headers['x-workspace-id']?.toString().trim().toLowerCase();
    const own = picked ? grants.find(({ workspace_id }) => workspace_id === picked) : grants[0];
    const outside = { ...identity, isInOperatorWorkspace: false, operatorReason: null };
    if (own && (picked || grants.length === 1)) {
      const isInOperatorWorkspace = own.workspace_id === operatorId;
      const permissions = await this.permissionsOf(identity, own, isInOperatorWorkspace);
      return {
        ...outside,
        workspaceId: own.workspace_id,
        isInOperatorWorkspace,
        role: own.role,
        permissions,
      };
    }
    if (picked) {
      const atOperator = grants.find(({ workspace_id }) => workspace_id === operatorId);
      const held = atOperator && (await this.permissionsOf(identity, atOperator, true));
      return { ...outside, role: atOperator?.role ?? null, ...(await this.enter(request, picked, held)) };
    }
    if (!needsWorkspace)
      return { ...outside, workspaceId: null, role: null, permissions: new Set(PERSONAL_ACTIONS) };
    if (!own) throw forbidden('You belong to no workspace');
    throw new ApiError(
      400,
      'workspace_required',
      'You belong to several workspaces: pick one with the header X-Workspace-ID. GET /profile lists them.',
    );
  }

  /** A workspace that is not the caller's own. */
  private async enter({ headers }: FastifyRequest, workspaceId: string, atOperator: Permissions | undefined) {
    if (!(await this.workspaces.withId(workspaceId)))
      throw notFound(`X-Workspace-ID names no workspace: ${quoted(workspaceId)}`);
    if (!atOperator?.has('workspaces.enter')) throw forbidden('You do not have access to this workspace');
    const operatorReason = headers['x-operator-access']?.toString().trim().slice(0, MAX_REASON_LENGTH);
    if (!operatorReason) {
      throw forbidden(
        'This workspace is not yours. To act in it as the operator, give your reason in the header X-Operator-Access; both workspaces log it.',
      );
    }
    const permissions = new Set([...atOperator].filter((action) => !ACTIONS[action].operatorOnly));
    return { workspaceId, permissions, operatorReason };
  }

  private async identityOf(request: FastifyRequest): Promise<Identity> {
    const [, key] = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '') ?? [];
    if (key) return this.keyHolder(key);
    const token = sessionTokenOf(request);
    if (!token) throw unauthorized('An API key is required: send the header "Authorization: Bearer <key>"');
    if (!isRead(request)) refuseCrossSite(request, this.config.publicUrl);
    return this.signedInPerson(token);
  }

  private async keyHolder(key: string): Promise<Identity> {
    const [found, now] = await Promise.all([this.keys.find(key), this.clock.now()]);
    if (!found) throw unauthorized('The API key is not valid');
    if (found.revoked_at) throw unauthorized('The API key has been revoked');
    if (found.expires_at && found.expires_at.getTime() <= now) throw unauthorized('The API key has expired');
    await this.keys.noteUse(found, now);
    const { id, name, workspace_id, role, scopes, expires_at } = found;
    return {
      actor: { type: 'key', id, name },
      expiresAt: expires_at,
      sessionId: null,
      grants: [{ workspace_id, role, scopes, permissions: [] }],
    };
  }

  private async signedInPerson(token: string): Promise<Identity> {
    const now = new Date(await this.clock.now());
    const session = await this.database.inWorkspace(await this.workspaces.operatorId(), (tx) =>
      tx.row<{ id: string; person_id: string; email: string }>(
        `SELECT session.id, person_id, email FROM person_sessions session JOIN people ON people.id = person_id
         WHERE token_hash = $1 AND expires_at > $2`,
        [hashOf(token), now],
      ),
    );
    if (!session) throw unauthorized('The session has ended: sign in again');
    return {
      actor: { type: 'person', id: session.person_id, name: session.email },
      expiresAt: null,
      sessionId: session.id,
      grants: await this.workspaces.membershipsOf(session.person_id),
    };
  }

  private async permissionsOf(
    { actor }: Pick<Identity, 'actor'>,
    grant: Grant & Membership,
    inOperatorWorkspace: boolean,
  ): Promise<Permissions> {
    const { role, workspace_id, permissions, scopes = [] } = grant;
    const withPersonal = (ofRole: readonly string[]): Permissions => {
      const held = permissionsOf(ofRole, grant, inOperatorWorkspace).add('profile.read');
      if (actor.type === 'person') return new Set([...held, ...PERSONAL_ACTIONS]);
      return held.has('account.write') ? held.add('profile.write') : held;
    };
    if (!isBuiltInRole(role))
      return withPersonal(
        (await this.database.inWorkspace(workspace_id, (tx) => actionsOfRole(tx, role))) ?? [],
      );
    if (permissions.length + scopes.length > 0) return withPersonal(builtInActions(role));
    return getOrCreate(this.plainRoles, `${actor.type} ${role} ${inOperatorWorkspace}`, () =>
      withPersonal(builtInActions(role)),
    );
  }
}

function unauthorized(message: string): ApiError {
  return new ApiError(401, 'unauthorized', message, { 'www-authenticate': 'Bearer' });
}
