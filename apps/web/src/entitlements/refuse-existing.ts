import { hasStatus } from '../api/failure';
import { read } from '../api/reads';

/** The API's POST replaces what has the same code, which nobody who presses "Add" expects. */
export async function refuseExisting(kind: 'features' | 'packages', code: string): Promise<void> {
  try {
    await read(`/api/entitlements/${kind}/{code}`, { path: { code } });
  } catch (error) {
    if (hasStatus(error, 404)) return;
    throw error;
  }
  throw new Error(`The code ${code} is in use. Edit that one, or choose another code.`);
}
