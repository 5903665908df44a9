import { useRead } from '../api/reads';
import { useSession } from './session';

/** Empty while they load, and for someone who may not read them. */
export function useWorkspaceSettings() {
  return useRead('/settings', {}, { enabled: useSession().can('settings.read') }).data ?? {};
}
