import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { forbidden } from '#platform/http';
import { ACTIONS } from './actions';
import { Authenticator } from './authenticator';
import type { CallerRequest } from './caller';
import { accessOf, isExport } from './route-access';

@Injectable()
export class AccessGuard implements CanActivate {
  constructor(private readonly authenticator: Authenticator) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const access = accessOf(context);
    if (access === 'public') return true;
    if (!access) throw forbidden('This route declares no action, so nobody may use it');
    const request = context.switchToHttp().getRequest<CallerRequest>();
    const caller = await this.authenticator.identify(request, ACTIONS[access.action].heldBy !== 'personal');
    for (const action of isExport(access, request)
      ? [access.action, 'exports.create' as const]
      : [access.action]) {
      if (caller.permissions.has(action)) continue;
      const { description, operatorOnly } = ACTIONS[action];
      const advice = operatorOnly && !caller.isInOperatorWorkspace ? ". It is the operator's alone" : '';
      throw forbidden(`You lack the permission ${action} (${description})${advice}`);
    }
    request.caller = caller;
    return true;
  }
}
