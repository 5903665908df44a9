import { ACTION_NAMES, ACTIONS, BUILT_IN_ROLES, type Caller } from '#platform/access';
import { type Page, type PageQuery, pageWithin } from '#platform/http';
import type { PermissionView } from './roles.dto';

export function permissionCatalogue(caller: Caller, query: PageQuery): Page<PermissionView> {
  const views = ACTION_NAMES.flatMap((name): PermissionView[] => {
    const { description, group, dangerous, heldBy, operatorOnly } = ACTIONS[name];
    const roles = BUILT_IN_ROLES.slice(heldBy === 'personal' ? 0 : BUILT_IN_ROLES.indexOf(heldBy));
    return operatorOnly && !caller.isInOperatorWorkspace
      ? []
      : [{ name, description, group, dangerous, roles }];
  });
  return pageWithin(views, query);
}
