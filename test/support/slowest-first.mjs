// A fresh clone has no timings to sort by, and a long suite that starts last would end alone on one core.
import Sequencer from '@jest/test-sequencer';

const SLOW = /test.(scale|web|server|billing.providers|access.every-route)/;
const SLOW_AND_PURE = /test.(truth|properties.rules|files.fuzz)/;

const rank = ({ path }) => (SLOW.test(path) ? 2 : Number(SLOW_AND_PURE.test(path)));

export default class extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).toSorted((a, b) => rank(b) - rank(a));
  }
}
