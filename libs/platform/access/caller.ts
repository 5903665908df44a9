import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Permissions } from './permissions';

export interface Actor {
  type: 'key' | 'person' | 'customer';
  id: string;
  /** A key's name, or a person's mail address. */
  name: string;
}

/** Who is asking, where, and what they may do there. */
export interface Caller {
  actor: Actor;
  /** Null for a person who has picked none, on a route that concerns them alone. */
  workspaceId: string | null;
  isInOperatorWorkspace: boolean;
  role: string | null;
  permissions: Permissions;
  /** When the caller's key expires. */
  expiresAt: Date | null;
  sessionId: string | null;
  /** The reason that the operator gave for acting in a workspace that is not theirs. */
  operatorReason: string | null;
}

export type CallerRequest = FastifyRequest & { caller?: Caller };

/** Undefined on a public route. */
export function callerOf(context: ExecutionContext): Caller | undefined {
  return context.switchToHttp().getRequest<CallerRequest>().caller;
}

export function workspaceIdOf(context: ExecutionContext): string | undefined {
  return callerOf(context)?.workspaceId ?? undefined;
}

export const Who = createParamDecorator((_: unknown, context: ExecutionContext) => callerOf(context));

export const ActorId = createParamDecorator(
  (_: unknown, context: ExecutionContext) => callerOf(context)?.actor.id,
);

/** The id of the workspace in which the caller acts. */
export const WorkspaceId = createParamDecorator((_: unknown, context: ExecutionContext) =>
  workspaceIdOf(context),
);
