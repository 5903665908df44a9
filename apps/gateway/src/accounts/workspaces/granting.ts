// Nobody may hand out, or tamper with, more than they hold.
import {
  ACTION_NAMES,
  ACTIONS,
  actionsOfRole,
  type Caller,
  covers,
  type Grant,
  permissionsOf,
} from '#platform/access';
import type { Database, WorkspaceTransaction } from '#platform/database';
import { forbidden, invalidRequest, requestTypes } from '#platform/http';
import { fieldTypes, quoted, Refusal } from '#domain/records';

export const roleName = requestTypes.refined(requestTypes.code, (name) => name.toLowerCase());

export const actionList = requestTypes.setOf(
  requestTypes.refined(fieldTypes.identifier, (pattern) =>
    ACTION_NAMES.some((action) => covers(pattern, action))
      ? pattern
      : new Refusal(`is no permission: ${quoted(pattern)}. GET /account/permissions lists them`),
  ),
  500,
);

/** Changes of access take turns, so that what one has checked (that another owner remains, say) still holds. */
export function changeAccess<Result>(
  database: Database,
  workspaceId: string,
  change: (tx: WorkspaceTransaction) => Promise<Result>,
): Promise<Result> {
  return database.inTurn(workspaceId, 'access', change);
}

/** `deed` completes "You cannot …". */
export async function requireToHold(
  tx: WorkspaceTransaction,
  caller: Caller,
  grant: Grant,
  deed: string,
): Promise<void> {
  const ofRole = await actionsOfRole(tx, grant.role);
  if (!ofRole) throw invalidRequest(`There is no role ${quoted(grant.role)}. GET /account/roles lists them`);
  // However narrow its scopes, the name counts for something: it is owners who must never run out.
  if (grant.role === 'owner' && !caller.permissions.has('owners.manage'))
    throw forbidden(`You cannot ${deed}: only an owner can, since the role is owner`);
  requireActions(caller, permissionsOf(ofRole, grant, caller.isInOperatorWorkspace), deed);
}

/** For a list of actions and patterns that is about to be stored. */
export function requireToHoldAll(caller: Caller, patterns: readonly string[], deed: string): void {
  const operators = ACTION_NAMES.filter(
    (action) => ACTIONS[action].operatorOnly && patterns.includes(action),
  );
  requireActions(caller, [...operators, ...permissionsOf(patterns, {}, caller.isInOperatorWorkspace)], deed);
}

function requireActions(
  caller: Caller,
  actions: Iterable<(typeof ACTION_NAMES)[number]>,
  deed: string,
): void {
  const lacking = [...new Set(actions)].filter((action) => !caller.permissions.has(action));
  if (lacking.length > 0)
    throw forbidden(`You cannot ${deed}: you do not hold ${lacking.join(', ')} yourself`);
}
