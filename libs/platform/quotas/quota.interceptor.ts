import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { catchError, mergeMap, type Observable } from 'rxjs';
import { accessOf, ACTIONS, type CallerRequest, isExport, isRead } from '#platform/access';
import { logger } from '#platform/telemetry';
import type { Quota } from './quota-catalogue';
import { Quotas } from './quotas';

/** A workspace that is at its limit or suspended must still be able to see why, and to pay. An MCP tool pays for the route that it calls. */
const FREE_ACTIONS = /^(usage|account_billing|mcp)\./;
/** Nor must a leaked key that has used up the quota keep anyone from finding and revoking it. */
const URGENT_ACTIONS = /^(api_keys\.(read|rotate|revoke)|team\.(read|remove)|activity\.read)$/;
const CHANGES_A_LEVEL = /^(team|data_sources|customers|plans|invoices)\./;

const RATE_BY_METHOD: Record<string, Quota> = {
  POST: 'rate.post',
  PUT: 'rate.put',
  PATCH: 'rate.put',
  DELETE: 'rate.delete',
};

/** Takes a call's quota before it runs, so that concurrent calls cannot overshoot, and returns it if the call fails. */
@Injectable()
export class QuotaInterceptor implements NestInterceptor {
  constructor(private readonly quotas: Quotas) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = context.switchToHttp().getRequest<CallerRequest>();
    const { caller } = request;
    const access = accessOf(context);
    if (!caller?.workspaceId || caller.isInOperatorWorkspace || caller.operatorReason !== null)
      return next.handle();
    if (typeof access !== 'object' || FREE_ACTIONS.test(access.action)) return next.handle();
    // A person's own affairs are not the workspace's.
    if (caller.actor.type === 'person' && ACTIONS[access.action].heldBy === 'personal') return next.handle();

    const { workspaceId } = caller;
    const rate =
      access.action === 'reports.read' || access.action === 'queries.run'
        ? 'rate.reports'
        : (RATE_BY_METHOD[request.method] ?? 'rate.get');
    const quotas: Quota[] = isExport(access, request) ? ['api_calls', 'exports', rate] : ['api_calls', rate];
    const reservation = await this.quotas.take(workspaceId, quotas, URGENT_ACTIONS.test(access.action));
    const report = (err: unknown): void => logger.warn({ err }, "A workspace's usage could not be updated");
    return next.handle().pipe(
      catchError(async (error: unknown) => {
        await reservation.giveBack().catch(report);
        throw error;
      }),
      mergeMap(async (answer: unknown) => {
        await reservation.keep().catch(report);
        if (!isRead(request) && CHANGES_A_LEVEL.test(access.action))
          await this.quotas.reportLevels(workspaceId).catch(report);
        return answer;
      }),
    );
  }
}
