import { type FieldType, Refusal } from '#domain/records';

/** It goes into a header, and no message quotes it. White space around a pasted key is dropped. */
export const vendorKey: FieldType<string> = {
  schema: { type: 'string', format: 'password' },
  read: (value) =>
    typeof value === 'string' && /^[!-~]{1,1000}$/.test(value.trim())
      ? value.trim()
      : new Refusal('must be the whole key as text, without spaces or characters such as … or •'),
};
