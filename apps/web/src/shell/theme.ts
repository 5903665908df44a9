import { useSyncExternalStore } from 'react';

const THEME_ITEM = 'runrate.theme';
const systemDark = matchMedia('(prefers-color-scheme: dark)');
const listeners = new Set<() => void>();

const isDark = () => (localStorage.getItem(THEME_ITEM) ?? (systemDark.matches ? 'dark' : 'light')) === 'dark';

export function applyTheme(): void {
  document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
  for (const listener of listeners) listener();
}
systemDark.addEventListener('change', applyTheme);

/** Choosing what the system has goes back to following it. */
export function toggleTheme(): void {
  const wantsDark = !isDark();
  if (wantsDark === systemDark.matches) localStorage.removeItem(THEME_ITEM);
  else localStorage.setItem(THEME_ITEM, wantsDark ? 'dark' : 'light');
  applyTheme();
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useIsDark = () => useSyncExternalStore(subscribe, isDark);
