import { applyDecorators, type Type } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { getMetadataStorage, ValidateBy } from 'class-validator';
import { getOrCreate } from '#domain/collections';
import { type FieldType, Refusal } from '#domain/records';

const CONSTRAINT_NAME = 'field';

/**
 * Declares a field of a query or a small body: one type validates it, normalises it and describes it to
 * OpenAPI, with the same rules and words as for imported rows.
 */
export function Field<T>(
  type: FieldType<T>,
  description: string,
  { required = false } = {},
): PropertyDecorator {
  return applyDecorators(
    ApiProperty({ ...type.schema, description, required }),
    ValidateBy({
      name: CONSTRAINT_NAME,
      constraints: [type, required],
      validator: {
        validate: (value) => (value === undefined ? !required : !(value instanceof Refusal)),
        defaultMessage: (field) =>
          `${field?.property} ${field?.value instanceof Refusal ? field.value.reason : 'is required'}`,
      },
    }),
  );
}

interface Declaration {
  fields: ReadonlyMap<string, FieldType<unknown>>;
  required: readonly string[];
}

/** The library searches every class's constraints for each question. */
const declarations = new Map<Type, Declaration>();

/** The fields that a class declares or inherits. */
export function declarationOf(type: Type): Declaration {
  return getOrCreate(declarations, type, () => {
    const all = getMetadataStorage()
      .getTargetValidationMetadatas(type, '', true, false)
      .filter(({ name }) => name === CONSTRAINT_NAME);
    return {
      fields: new Map(all.map((one) => [one.propertyName, one.constraints[0] as FieldType<unknown>])),
      required: all.filter((one) => one.constraints[1] === true).map((one) => one.propertyName),
    };
  });
}

export const REQUIRED = { required: true };

const MAY_BE_ABSENT = Symbol('The body may be absent');

/** A request without this body counts as one that sends none of its fields. */
export function MayBeAbsent(): ClassDecorator {
  return (target) => Reflect.defineMetadata(MAY_BE_ABSENT, true, target);
}

export function mayBeAbsent(type: Type): boolean {
  return Reflect.hasMetadata(MAY_BE_ABSENT, type);
}

const PREFIXED = Symbol('Prefixed fields');

/** Lets a query class, and those that extend it, take any parameter whose name starts with `prefix`. */
export function PrefixedFields(prefix: string, type: FieldType<unknown>): ClassDecorator {
  return (target) => Reflect.defineMetadata(PREFIXED, { prefix, type }, target);
}

export function prefixedFields(type: Type): { prefix: string; type: FieldType<unknown> } | undefined {
  return Reflect.getMetadata(PREFIXED, type) as ReturnType<typeof prefixedFields>;
}
