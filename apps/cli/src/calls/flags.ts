import type { GlobalFlags } from '../global-flags';

export interface CallFlags extends GlobalFlags {
  body?: string;
  columns?: string;
}
