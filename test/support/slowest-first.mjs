// A fresh clone has no timings to sort by, and a long suite that starts last would end alone on one core.
import Sequencer from '@jest/test-sequencer';

const SLOW = /test.(scale|web|server|billing.providers|access.every-route)/;

export default class extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).toSorted((a, b) => SLOW.test(b.path) - SLOW.test(a.path));
  }
}
