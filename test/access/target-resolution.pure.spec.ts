import { postJson } from '../../apps/gateway/src/outbound/delivery/post-json';
import { TargetGuard, TargetRefused } from '../../apps/gateway/src/outbound/delivery/target-guard';
import { startReceiver } from '../support/receiver';

test('a delivery connects to the address that was checked, and to none that is refused', async () => {
  const receiver = await startReceiver();
  const url = `${receiver.url.replace('127.0.0.1', 'hooks.test')}/in`;
  const resolve = jest.fn(async () => [{ address: '127.0.0.1', family: 4 }]);
  try {
    await expect(postJson(new TargetGuard([], resolve), url, { body: '1' })).rejects.toThrow(TargetRefused);
    const allowing = new TargetGuard([{ host: 'hooks.test', port: null }], resolve);
    expect((await postJson(allowing, url, { body: '2' })).status).toBe(200);
    expect([receiver.events('/in'), resolve.mock.calls.length]).toEqual([[2], 2]);
  } finally {
    receiver.stop();
  }
});
