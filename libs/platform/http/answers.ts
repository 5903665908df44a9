import { applyDecorators, HttpCode, type Type } from '@nestjs/common';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import { Flag, Text } from './response-fields';

/** Sets a route's status, and describes it and its answer to OpenAPI. */
export function Answers(summary: string, type: Type, status = 200): MethodDecorator {
  return applyDecorators(HttpCode(status), ApiOperation({ summary }), ApiResponse({ status, type }));
}

/** The answer of a change that has nothing else to tell. */
export class Done {
  @Flag('Always true') success!: true;
  @Text('What was done') message!: string;
}

export const done = (message: string): Done => ({ success: true, message });
