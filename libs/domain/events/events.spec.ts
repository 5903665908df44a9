import { invoiceReader } from '#domain/records';
import {
  invoiceSaved,
  PACKED_INVOICE_FIELDS,
  packInvoice,
  SHARD_COUNT,
  shardOf,
  unpackInvoice,
} from './index';

const everyField = Object.fromEntries(Object.keys(invoiceReader.fields).map((name) => [name, name]));

test('every field of an invoice is packed at its documented place', () => {
  const packed = JSON.parse(packInvoice(everyField));
  expect(packed).toEqual(PACKED_INVOICE_FIELDS);
  expect(unpackInvoice(packed)).toEqual(everyField);
});

test('a description stays out of the event', () => {
  const event = invoiceSaved('source', { ...everyField, description: 'For Jo' });
  expect(event.json).not.toContain('For Jo');
  expect(event.personal).toEqual({ recordId: 'id', fields: { description: 'For Jo' } });
});

test("the shard of an id is FNV-1a's published hash, folded", () => {
  // The hashes of "a" and "foobar" are 0xe40c292c and 0xbf9cf968.
  expect(['a', 'foobar'].map(shardOf)).toEqual([0xc ^ 0xc, 0xc ^ 0x8]);
});

test('consecutive ids spread evenly', () => {
  const sizes = Array(SHARD_COUNT).fill(0);
  for (let number = 0; number < 16_000; number++) sizes[shardOf(`cus_${number}`)]++;
  expect(Math.min(...sizes)).toBeGreaterThan(850);
});
