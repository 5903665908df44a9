import { setFlagsFromString } from 'node:v8';

/** Tunes the collector for a command that passes a great many rows through a small heap. */
export function expectShortLivedRows(): void {
  // V8 sees the first batches outlive a collection, and would make all later rows in the old generation.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // Where memory is plentiful, it would let the heap grow to four times what is in use.
  setFlagsFromString('--heap-growing-percent=50');
}
