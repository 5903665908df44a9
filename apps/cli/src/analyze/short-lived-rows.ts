import { setFlagsFromString } from 'node:v8';

/**
 * V8 sees the first batches outlive a collection, and from then on makes every row in the old generation, where
 * dead ones pile up. Without that guess, a large file takes less time and much less memory.
 */
export function expectShortLivedRows(): void {
  setFlagsFromString('--no-allocation-site-pretenuring');
}
