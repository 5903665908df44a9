// Short ways to describe a response's fields to OpenAPI.
import type { Type } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';

interface Presence {
  nullable?: boolean;
  required?: boolean;
}

export const NULLABLE = { nullable: true };
export const OPTIONAL = { required: false };

export const Text = (description: string, presence?: Presence) =>
  ApiProperty({ type: String, description, ...presence });

export const Instant = (description: string, presence?: Presence) =>
  ApiProperty({ type: String, format: 'date-time', description, ...presence });

export const Texts = (description: string, presence?: Presence) =>
  ApiProperty({ type: [String], description, ...presence });

export const AnyObject = (description: string) =>
  ApiProperty({ type: 'object', additionalProperties: true, description });

export const Flag = (description: string) => ApiProperty({ type: Boolean, description });

export const Count = (description: string, presence?: Presence) =>
  ApiProperty({ type: 'integer', description, ...presence });

export const Amount = (description: string, presence?: Presence) =>
  ApiProperty({
    type: 'integer',
    format: 'int64',
    description: `${description}, in minor units`,
    ...presence,
  });

export const AmountsByCurrency = (description: string) =>
  ApiProperty({
    type: 'object',
    additionalProperties: { type: 'integer', format: 'int64' },
    description: `${description}, in minor units by currency`,
  });

/** Null over zero. */
export const Ratio = (description: string) => ApiProperty({ type: Number, nullable: true, description });

export const Choice = (values: readonly string[], description: string, presence?: Presence) =>
  ApiProperty({
    type: String,
    enum: presence?.nullable ? [...values, null] : [...values],
    description,
    ...presence,
  });

export const Nested = (type: Type | [Type], description?: string, presence?: Presence) =>
  ApiProperty({ type, description, ...presence });

export const Warnings = () =>
  ApiProperty({ type: [String], description: 'Whatever was left out of the answer, and why' });
