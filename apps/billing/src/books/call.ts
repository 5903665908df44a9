import { applyDecorators, createParamDecorator, type ExecutionContext, Post } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { workspaceIdOf } from '#platform/access';
import type { WorkspaceTransaction } from '#platform/database';
import { ApiError, invalidRequest } from '#platform/http';
import { hashOf } from '#platform/secrets';

const MAX_KEY_LENGTH = 255;
const KEPT_DAYS = 30;

/** A request that changes something. */
export interface Call {
  /** The seller's. */
  workspaceId: string;
  /** Set if the request may be a repeat. */
  once: { keyHash: string; fingerprint: string } | null;
}

export interface EarlierCall {
  outcome: unknown;
  /** Null until the first request has been answered. */
  answer: unknown;
}

/** `scope` keeps different callers' keys apart in one seller's books. */
export function onceFor(scope: string, key: string | undefined, what: unknown): Call['once'] {
  if (!key) return null;
  if (key.length > MAX_KEY_LENGTH)
    throw invalidRequest(`Idempotency-Key is longer than ${MAX_KEY_LENGTH} characters`);
  return { keyHash: hashOf(`${scope} ${key}`), fingerprint: hashOf(JSON.stringify(what, withSortedKeys)) };
}

function withSortedKeys(_key: string, value: unknown): unknown {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isObject ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

export const TheCall = createParamDecorator((_: unknown, context: ExecutionContext): Call => {
  const { headers, method, url, body } = context.switchToHttp().getRequest<FastifyRequest>();
  const workspaceId = workspaceIdOf(context) ?? '';
  return {
    workspaceId,
    once: onceFor(workspaceId, headers['idempotency-key']?.toString(), [method, url, body ?? {}]),
  };
});

/** A POST that honours Idempotency-Key. */
export const PostOnce = (path?: string) =>
  applyDecorators(
    Post(path),
    ApiHeader({
      name: 'Idempotency-Key',
      required: false,
      description: 'A repeat under the same key gets the first answer',
    }),
  );

export async function earlierCall(
  tx: WorkspaceTransaction,
  { once }: Call,
): Promise<EarlierCall | undefined> {
  if (!once) return undefined;
  const earlier = await tx.row<EarlierCall & { fingerprint: string }>(
    'SELECT fingerprint, outcome, answer FROM billing_requests WHERE key_hash = $1',
    [once.keyHash],
  );
  if (!earlier || earlier.fingerprint === once.fingerprint) return earlier;
  throw new ApiError(409, 'idempotency_conflict', 'This Idempotency-Key was used for another request');
}

/** In the transaction of the change itself, so that no crash can come between the two. */
export async function rememberCall(
  tx: WorkspaceTransaction,
  { once }: Call,
  outcome: unknown,
): Promise<void> {
  if (!once) return;
  await tx.run(
    `WITH forgotten AS (
       DELETE FROM billing_requests WHERE key_hash = ANY (ARRAY(
         SELECT key_hash FROM billing_requests WHERE written_at < now() - interval '${KEPT_DAYS} days' LIMIT 10)))
     INSERT INTO billing_requests (workspace_id, key_hash, fingerprint, outcome) VALUES ($1, $2, $3, $4)`,
    [tx.workspaceId, once.keyHash, once.fingerprint, JSON.stringify(outcome ?? null)],
  );
}

/** Returns the answer that was stored first. */
export async function rememberAnswer(
  tx: WorkspaceTransaction,
  { once }: Call,
  answer: unknown,
): Promise<unknown> {
  if (!once) return answer;
  const stored = await tx.row<EarlierCall>(
    'UPDATE billing_requests SET answer = coalesce(answer, $2) WHERE key_hash = $1 RETURNING answer',
    [once.keyHash, JSON.stringify(answer)],
  );
  return stored?.answer ?? answer;
}
