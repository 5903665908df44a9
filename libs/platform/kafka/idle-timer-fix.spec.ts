import RequestQueue from 'kafkajs/src/network/requestQueue';

test('an idle connection arms no timer, and one with a waiting request does', async () => {
  const timersArmed = (pending) => {
    const queue = Object.assign(new RequestQueue({ maxInFlightRequests: 1 }), { pending });
    queue.scheduleCheckPendingRequests();
    clearTimeout(queue.throttleCheckTimeoutId);
    return Boolean(queue.throttleCheckTimeoutId);
  };
  // If this fails, kafkajs has mended it, and the fix can go.
  expect(timersArmed([])).toBe(true);
  await import('./idle-timer-fix.js');
  expect([timersArmed([]), timersArmed([{}])]).toEqual([false, true]);
});
