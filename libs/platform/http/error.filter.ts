import { STATUS_CODES } from 'node:http';
import { finished } from 'node:stream';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { isDatabaseUnavailable } from '#platform/database';
import { AmountOverflowError } from '#domain/money';
import { LIMITS } from '#domain/records';
import { logger } from '#platform/telemetry';
import { ApiError, unavailable } from './api-error';
import { Text } from './response-fields';

const DRAIN_MS = 10_000;

export class ErrorBody {
  @Text('The cause') error!: string;
  @Text('The cause again, since clients read one or the other') message!: string;
  @Text('The kind of error, for programs') code!: string;
}

@Catch()
export class ErrorFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    sendError(host.switchToHttp().getResponse<FastifyReply>(), error);
  }
}

export function sendError(reply: FastifyReply, error: unknown): void {
  const { status, code, message, headers, details } = toApiError(error);
  const body: ErrorBody = { ...details, error: message, message, code };
  if (code === 'body_too_large') answerWhileDraining(reply, status, body);
  else void reply.status(status).headers(headers).type('application/json').send(body);
}

/**
 * Answers at once, but discards the rest of the body for a while before closing. Most clients send it all
 * before they listen, and would see a broken pipe rather than the reason.
 */
function answerWhileDraining(reply: FastifyReply, status: number, body: ErrorBody): void {
  const json = Buffer.from(JSON.stringify(body));
  const response = reply.hijack().raw;
  response.writeHead(status, {
    'content-type': 'application/json',
    'content-length': json.length,
    connection: 'close',
  });
  response.write(json);
  finished(reply.request.raw.resume(), { signal: AbortSignal.timeout(DRAIN_MS) }, () => response.end());
}

function toApiError(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  if (error instanceof AmountOverflowError) return new ApiError(422, 'amount_too_large', error.message);
  const status = statusOf(error);
  if (status === 413) {
    const megabytes = LIMITS.bytesPerRequest / 1024 / 1024;
    return new ApiError(
      413,
      'body_too_large',
      `The body is over the limit of ${megabytes} MiB. Send it in several requests.`,
    );
  }
  if (error instanceof Error && status >= 400 && status < 500) {
    return new ApiError(
      status,
      (STATUS_CODES[status] ?? 'error').toLowerCase().replaceAll(' ', '_'),
      error.message,
    );
  }
  if (isDatabaseUnavailable(error)) {
    logger.warn({ err: error }, 'A request failed: the database is unavailable');
    return unavailable(
      'database_unavailable',
      'The database is unavailable. It is safe to send the request again.',
      1,
    );
  }
  logger.error({ err: error }, 'A request failed');
  return new ApiError(500, 'internal_error', "An internal error occurred; the server's log has the cause");
}

function statusOf(error: unknown): number {
  if (error instanceof HttpException) return error.getStatus();
  return error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
}
