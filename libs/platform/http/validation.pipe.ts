import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { validateSync } from 'class-validator';
import { isPlainObject, quoted, Refusal } from '#domain/records';
import { invalidRequest } from './api-error';
import { declarationOf, mayBeAbsent, prefixedFields } from './request-fields';

/** Validates queries and bodies that are declared as classes. Bulk rows are `unknown` here, and pass. */
export class ValidationPipe implements PipeTransform {
  /** `declared` is for a parameter whose class is not known until run time. */
  constructor(private readonly declared?: Type) {}

  transform(value: unknown, { type: origin, metatype }: ArgumentMetadata): unknown {
    const Declared = this.declared ?? metatype;
    if (!Declared) return value;
    const { fields, required } = declarationOf(Declared);
    if (fields.size === 0) return value;
    if (value === undefined && mayBeAbsent(Declared)) return new Declared();
    if (!isPlainObject(value))
      throw invalidRequest(`The body must be a JSON object, not ${quoted(value ?? 'empty')}`);

    const prefixed = prefixedFields(Declared);
    const instance = new Declared() as Record<string, unknown>;
    for (const [name, given] of Object.entries(value)) {
      // Forms and scripts send parameters that they left blank.
      if (origin === 'query' && given === '') continue;
      const field =
        fields.get(name) ??
        (prefixed && name.startsWith(prefixed.prefix) && name !== prefixed.prefix
          ? prefixed.type
          : undefined);
      // Ignoring a misspelt filter would answer another question than the one asked.
      if (!field) {
        const valid = [...fields.keys(), ...(prefixed ? [`${prefixed.prefix}<key>`] : [])].sort().join(', ');
        throw invalidRequest(
          `Unknown ${origin === 'query' ? 'parameter' : 'field'} ${quoted(name)}. Valid ones: ${valid}`,
        );
      }
      if (origin === 'query' && Array.isArray(given)) throw invalidRequest(`${name} is given more than once`);
      const read = (instance[name] = field.read(given));
      if (read instanceof Refusal && !fields.has(name)) throw invalidRequest(`${name} ${read.reason}`);
    }
    const isSound =
      required.every((name) => instance[name] !== undefined) &&
      !Object.values(instance).some((read) => read instanceof Refusal);
    if (isSound) return instance;
    const faults = validateSync(instance).flatMap(({ constraints }) => Object.values(constraints ?? {}));
    throw invalidRequest(faults.join('; '));
  }
}
