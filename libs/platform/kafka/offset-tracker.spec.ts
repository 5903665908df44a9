import { OffsetTracker } from './offset-tracker';

test('an offset never passes an unfinished message, and is sent again if sending failed', async () => {
  const tracker = new OffsetTracker();
  const sent = [];
  const commit = () => tracker.commit(async (offsets) => void sent.push(offsets));
  const [first, second, third] = [7, 8, 9].map((offset) => tracker.received(3, offset));

  second();
  await commit();
  first();
  await commit();
  third();
  await expect(tracker.commit(() => Promise.reject(new Error('away')))).rejects.toThrow('away');
  await commit();
  await commit();
  expect(sent).toEqual([[{ partition: 3, offset: 9 }], [{ partition: 3, offset: 10 }]]);
});
