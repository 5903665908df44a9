// Nothing here connects anywhere: names go to a stub, and the guard only judges addresses.
import { readConfig } from '#platform/config';
import { TargetGuard, TargetRefused } from './target-guard';

function guardFor(allow, ...addresses) {
  const resolve = async () =>
    addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));
  return new TargetGuard(readConfig({ RUNRATE_WEBHOOK_ALLOW: allow }).webhookAllow, resolve);
}
const reached = async (guard, url) => (await guard.addressesOf(new URL(url))).map(({ address }) => address);

test.each([
  ...[
    '127.0.0.1',
    '127.8.9.1',
    '0.0.0.0',
    '10.1.2.3',
    '172.16.0.1',
    '192.168.1.1',
    '169.254.1.1',
    '100.64.0.1',
  ],
  ...['224.0.0.1', '255.255.255.255', '::1', '::', 'fe80::1', 'fd00::1', '::ffff:10.0.0.1', '::7f00:1'],
  ...['64:ff9b::a00:1', '2002:a00:1::'],
])('a name that resolves to %s is refused', async (address) => {
  await expect(reached(guardFor('', address), 'https://hooks.test/')).rejects.toThrow(TargetRefused);
});

test.each(['127.1', '2130706433', '0x7f.0.0.1', '0177.0.0.1', '[::1]', '[::ffff:127.0.0.1]'])(
  'loopback spelt %s is refused',
  async (host) => {
    await expect(guardFor('').check(`http://${host}/`)).rejects.toThrow(TargetRefused);
  },
);

test('of a name with public and private addresses, only the public ones are used', async () => {
  expect(await reached(guardFor('', '10.0.0.1', '8.0.0.1', '2600::1'), 'https://hooks.test/')).toEqual([
    '8.0.0.1',
    '2600::1',
  ]);
});

test.each([
  ['10.0.0.0/8', true],
  ['10.1.2.3', true],
  ['other.test, HOOKS.test', true],
  ['hooks.test:8443', true],
  ['hooks.test:443', false],
  ['10.1.2.4, fd00::/8, test', false],
])('RUNRATE_WEBHOOK_ALLOW=%s lets a private target through: %s', async (allow, isAllowed) => {
  const addresses = await reached(guardFor(allow, '10.1.2.3'), 'https://hooks.test:8443/').catch(() => []);
  expect(addresses).toEqual(isAllowed ? ['10.1.2.3'] : []);
});

test('a name that does not resolve yet can be saved', async () => {
  const guard = new TargetGuard([], () => Promise.reject(new Error('ENOTFOUND')));
  await expect(guard.check('https://hooks.test/')).resolves.toBeUndefined();
  await expect(reached(guard, 'https://hooks.test/')).rejects.toThrow('ENOTFOUND');
});
