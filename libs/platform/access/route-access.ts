import { applyDecorators, type ExecutionContext, SetMetadata } from '@nestjs/common';
import { ApiExtension, ApiSecurity } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { type ActionName, ACTIONS } from './actions';

const ACCESS = 'runrate:access';

export interface RouteAccess {
  action: ActionName;
  /** False for a route that changes nothing though it is no GET, or that keeps a record of its own. */
  isLogged?: false;
}

/** What a caller must hold to use the route. A route with neither this nor `Public` is refused. */
export function Action(action: ActionName, options: Omit<RouteAccess, 'action'> = {}) {
  const { group, dangerous } = ACTIONS[action];
  return applyDecorators(
    SetMetadata(ACCESS, { action, ...options }),
    ApiExtension('x-action', { name: action, group, dangerous }),
  );
}

/** The route needs no key or session. */
export const Public = () => applyDecorators(SetMetadata(ACCESS, 'public'), ApiSecurity({}));

export function accessOf(context: ExecutionContext): RouteAccess | 'public' | undefined {
  return (Reflect.getMetadata(ACCESS, context.getHandler()) ??
    Reflect.getMetadata(ACCESS, context.getClass())) as ReturnType<typeof accessOf>;
}

export function isRead({ method }: FastifyRequest): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** A report as CSV is as much an export as the routes that are named so. */
export function isExport({ action }: RouteAccess, { query }: FastifyRequest): boolean {
  const { format } = query as { format?: unknown };
  const isCsv = typeof format === 'string' && format.trim().toLowerCase() === 'csv';
  return action === 'exports.create' || (isCsv && (action === 'reports.read' || action === 'customers.read'));
}
