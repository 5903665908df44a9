// OpenAPI types for records, made from the same tables of fields that validate them.
import type { Type } from '@nestjs/common';
import { ApiProperty, getSchemaPath } from '@nestjs/swagger';
import { Choice, named, Nested, Text } from '#platform/http';
import { type Field, LIMITS } from '#domain/records';
import type { Identified, RecordKind } from './record-kind';
import { Update } from './records.dto';

export interface Presentation {
  /** Starts the names of the OpenAPI types. */
  title: string;
  /** Describes what the kind's `extraFields` adds. */
  extraFields?: Type;
  /** What an update answers under `result`. */
  updateResult: 'record' | 'ok';
}

export function recordSchemas<R extends Identified>(kind: RecordKind<R>, presentation: Presentation) {
  const { title, extraFields = class {}, updateResult } = presentation;
  const input = named(class {}, `${title}Input`);
  const stored = named(class extends extraFields {}, `${title}Record`);
  const describe = (type: Type, name: string, options: object): void =>
    ApiProperty(options)(type.prototype as object, name);

  for (const [name, { type, description, alias, required }] of Object.entries<Field<unknown>>(
    kind.reader.fields,
  )) {
    const schema = {
      ...type.schema,
      ...(type.schema.type === 'object' ? { selfRequired: false } : { required: false }),
    };
    const nullable = {
      nullable: true,
      ...(Array.isArray(type.schema.enum) && { enum: [...(type.schema.enum as string[]), null] }),
    };
    describe(input, name, {
      ...schema,
      ...nullable,
      description: required ? `Required. ${description}` : description,
    });
    if (alias) describe(input, alias, { ...schema, ...nullable, description: `The same as \`${name}\`` });
    describe(stored, name, { ...type.schema, ...(!required && nullable), description });
  }
  Text("A data source's id, name or type; the default source if left out", { required: false })(
    input.prototype,
    'data_source',
  );
  for (const name of ['data_source', 'source_id'])
    Text("The data source's id")(stored.prototype as object, name);

  class Updated extends Update {
    @(updateResult === 'ok' ? Choice(['ok'], 'Always ok') : Nested(stored)) result!: unknown;
  }
  const one = { $ref: getSchemaPath(input) };
  const many = { type: 'array', items: one, maxItems: LIMITS.rowsPerRequest };
  const wrapped = { type: 'object', required: [kind.table.name], properties: { [kind.table.name]: many } };
  return {
    input,
    stored,
    updated: named(Updated, `${title}Update`),
    importBody: { anyOf: [many, one, wrapped] },
  };
}
