import { readFilter, writeFilter } from './filter-text';

test.each([
  ['is', ['us', 'eu'], 'us~~eu'],
  ['is', ['Real Estate'], 'Real Estate~~'],
  ['is not', ['us', 'eu'], '~us~~~eu'],
  ['is set', [], '*'],
  ['is not set', [], '~'],
] as const)('"%s" %j is written %s, and read back', (test, values, text) => {
  expect(writeFilter({ test, values: [...values] })).toBe(text);
  expect(readFilter(text)).toEqual({ test, values });
});

test('a filter that the editor cannot express is not misread', () => {
  expect(['eu~~~de', 'us eu', 'us~~~'].map(readFilter)).toEqual([null, null, null]);
});
