import { createContext, use } from 'react';
import { actIn, api, type Schemas } from '../api/client';
import { apiKey, chosenWorkspace } from '../api/credentials';
import { hasStatus } from '../api/failure';
import { read } from '../api/reads';
import type { Permission } from '../api/schema';

export interface Session {
  profile: Schemas['ProfileView'];
  can: (permission: Permission) => boolean;
}

export const SessionContext = createContext<Session | null>(null);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('Nobody is signed in');
  return session;
}

/** Null if nobody is signed in. */
export async function loadProfile(): Promise<Schemas['ProfileView'] | null> {
  actIn(null);
  try {
    // With no workspace named, this answers even if the one that was chosen last is no longer theirs.
    const profile = await read('/profile');
    const workspace = profile.accounts.find(({ id }) => id === chosenWorkspace.get()) ?? profile.accounts[0];
    if (!workspace || apiKey.get()) return profile;
    actIn(workspace.id);
    chosenWorkspace.set(workspace.id);
    return profile.workspace_id === workspace.id ? profile : await read('/profile');
  } catch (error) {
    if (!hasStatus(error, 401)) throw error;
    return null;
  }
}

/** A fresh page keeps nothing of the caller or the workspace before: no cached figure, and no request under way. */
export function startAfresh(address = '/app'): void {
  location.assign(address);
}

export function switchWorkspace(id: string): void {
  chosenWorkspace.set(id);
  startAfresh();
}

export async function signOut(): Promise<void> {
  if (apiKey.get()) apiKey.forget();
  else await api.POST('/auth/sign-out');
  startAfresh();
}
