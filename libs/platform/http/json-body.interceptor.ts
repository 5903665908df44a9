import { isUtf8 } from 'node:buffer';
import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  SetMetadata,
} from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Observable } from 'rxjs';
import { messageOf } from '#domain/errors';
import { ApiError } from './api-error';

const TAKES_FILE = 'runrate:takes-file';

/** The route's body stays a Buffer, or is undefined if the request has none. */
export const TakesFile = () => SetMetadata(TAKES_FILE, true);

/** Parses the body after the guards, so that a caller without a key cannot make the server do that work. */
@Injectable()
export class JsonBodyInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    if (Buffer.isBuffer(request.body) && !Reflect.hasMetadata(TAKES_FILE, context.getHandler()))
      request.body = request.body.length === 0 ? undefined : parseJson(request.body);
    return next.handle();
  }
}

function parseJson(bytes: Buffer): unknown {
  const text = decode(bytes);
  try {
    return JSON.parse(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
  } catch (error) {
    throw new ApiError(400, 'invalid_json', `The body is not valid JSON: ${messageOf(error)}`);
  }
}

/** Windows tools save files as UTF-16, and people post those as they are. */
function decode(bytes: Buffer): string {
  if (bytes.length % 2 === 0) {
    const [first, second] = bytes;
    if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
      return bytes.toString('utf16le');
    if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0))
      return bytes.swap16().toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString();
  throw new ApiError(400, 'invalid_json', 'The body is not valid UTF-8. Send JSON as UTF-8, uncompressed.');
}
