import type { WorkspaceTransaction } from '#platform/database';
import { ACTION_NAMES, type ActionName, ACTIONS, BUILT_IN_ROLES, type BuiltInRole } from './actions';

export type Permissions = ReadonlySet<ActionName>;

/** What a member or a key has been given. Its lists hold actions, or patterns such as `reports.*`. */
export interface Grant {
  role: string;
  /** Held on top of the role. */
  permissions?: readonly string[];
  /** If there are any, nothing beyond them is held. */
  scopes?: readonly string[];
}

export const PERSONAL_ACTIONS = ACTION_NAMES.filter((name) => ACTIONS[name].heldBy === 'personal');

export function isBuiltInRole(role: string): role is BuiltInRole {
  return (BUILT_IN_ROLES as readonly string[]).includes(role);
}

export function covers(pattern: string, action: ActionName): boolean {
  return pattern === action || (pattern.endsWith('.*') && action.startsWith(pattern.slice(0, -1)));
}

export function builtInActions(role: BuiltInRole): ActionName[] {
  const roles: string[] = BUILT_IN_ROLES.slice(0, BUILT_IN_ROLES.indexOf(role) + 1);
  return ACTION_NAMES.filter((name) => roles.includes(ACTIONS[name].heldBy));
}

/** Null if the workspace has no such role. */
export async function actionsOfRole(tx: WorkspaceTransaction, role: string): Promise<string[] | null> {
  if (isBuiltInRole(role)) return builtInActions(role);
  const custom = await tx.row<{ permissions: string[] }>('SELECT permissions FROM roles WHERE name = $1', [
    role,
  ]);
  return custom?.permissions ?? null;
}

/** Without the personal actions, which are not granted. */
export function permissionsOf(
  ofRole: readonly string[],
  { permissions = [], scopes = [] }: Omit<Grant, 'role'>,
  inOperatorWorkspace: boolean,
): Set<ActionName> {
  const inAny = (patterns: readonly string[], name: ActionName): boolean =>
    patterns.some((pattern) => covers(pattern, name));
  return new Set(
    ACTION_NAMES.filter(
      (name) =>
        ACTIONS[name].heldBy !== 'personal' &&
        (inOperatorWorkspace || !ACTIONS[name].operatorOnly) &&
        (inAny(ofRole, name) || inAny(permissions, name)) &&
        (scopes.length === 0 || inAny(scopes, name)),
    ),
  );
}
