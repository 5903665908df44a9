import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useMemo } from 'react';
import { apiKey } from '../api/credentials';
import { hasStatus } from '../api/failure';
import { queryClient } from '../api/reads';
import { Loaded } from '../ui/loaded';
import { AuthFrame } from './auth-frame';
import { SignIn } from './auth-pages';
import { loadProfile, type Session, SessionContext, signOut } from './session';

/** Shows its children to someone who is signed in, and the sign-in form at the same address to anyone else. */
export function SignedIn({ children }: { children: ReactNode }) {
  const query = useQuery({ queryKey: ['session'], queryFn: loadProfile, staleTime: Infinity });
  const { data: profile, refetch } = query;
  const session = useMemo<Session | null>(
    () => (profile ? { profile, can: (permission) => profile.permissions.includes(permission) } : null),
    [profile],
  );

  // A session can end, and a key be revoked, at any time.
  useEffect(
    () =>
      queryClient.getQueryCache().subscribe((event) => {
        if (event.type === 'updated' && event.action.type === 'error' && hasStatus(event.action.error, 401))
          void refetch({ cancelRefetch: false });
      }),
    [refetch],
  );

  if (profile === null) return <SignIn keyWasRefused={apiKey.get() !== null} />;
  if (session?.profile.workspace_id) return <SessionContext value={session}>{children}</SessionContext>;
  if (query.isPending && query.failureCount === 0) return <Loaded query={query}>{() => null}</Loaded>;
  return (
    <AuthFrame title={session ? 'No workspace' : 'Runrate cannot open'}>
      <Loaded query={query}>{() => <p>You belong to no workspace. Ask an owner to invite you.</p>}</Loaded>
      <button className="button" onClick={() => void signOut()}>
        Sign out
      </button>
    </AuthFrame>
  );
}
