import type { PackageValue } from '#domain/allowances';
import { Field, requestTypes, REQUIRED } from '#platform/http';
import { type FieldType, fieldTypes } from '#domain/records';
import { MAX_QUANTITY } from './holder.dto';

const limit = fieldTypes.wholeNumber(0, MAX_QUANTITY, ', true, false or null');

const packageValue: FieldType<PackageValue | false> = {
  schema: { oneOf: [{ ...limit.schema, nullable: true }, { type: 'boolean' }] },
  read(value) {
    if (value === null || value === -1 || value === 'unlimited') return null;
    return typeof value === 'boolean' ? value : limit.read(value);
  },
};

export class PackageChange {
  @Field(fieldTypes.label, 'For people; the code by default') name?: string;
  @Field(fieldTypes.flag, 'A holder has one base package at a time; the others stack. False by default')
  is_base_package?: boolean;
  @Field(
    requestTypes.mapOf(packageValue, 500),
    'By feature: a limit, null for none, true for a boolean, or false to leave it out',
  )
  features?: Map<string, PackageValue | false>;
}

export class PackageFields extends PackageChange {
  @Field(requestTypes.code, 'Such as pro', REQUIRED) code!: string;
}
