import { BookOpen, LogOut, Menu, Moon, Sun } from 'lucide-react';
import { useState } from 'react';
import { Link, NavLink, useLocation } from 'react-router';
import { useViewSearch } from '../reports/view';
import { signOut, switchWorkspace, useSession } from '../session/session';
import { Picker } from '../ui/picker';
import { toast } from '../ui/toasts';
import logo from './logo.svg';
import { addressOf, PAGES } from './pages';
import { toggleTheme, useIsDark } from './theme';

export function Sidebar() {
  const { profile, can } = useSession();
  const { key: visit } = useLocation();
  // On a phone, the menu closes by itself at the next page.
  const [openedAt, setOpenedAt] = useState<string | null>(null);
  const isOpen = openedAt === visit;
  const search = useViewSearch();
  const isDark = useIsDark();
  const entries = PAGES.flatMap((entry) =>
    entry.menu && entry.needs.some(can) ? [{ ...entry, ...entry.menu }] : [],
  );

  return (
    <header className="sidebar" data-open={isOpen}>
      <div className="spread">
        <Link className="brand" to="/app">
          <img src={logo} alt="" /> Runrate
        </Link>
        <button
          className="button icon menu-button"
          aria-label="Menu"
          aria-expanded={isOpen}
          onClick={() => setOpenedAt(isOpen ? null : visit)}
        >
          <Menu />
        </button>
      </div>
      <div className="menu">
        {profile.accounts.length > 1 ? (
          <Picker
            label="Workspace"
            value={profile.workspace_id ?? ''}
            options={profile.accounts.map(({ id, name }) => [id, name])}
            onChange={switchWorkspace}
          />
        ) : (
          <p className="workspace">{profile.accounts[0]?.name}</p>
        )}
        <nav aria-label="Main">
          {[...new Set(entries.map(({ group }) => group))].map((title) => (
            <div key={title}>
              <p>{title}</p>
              {entries
                .filter(({ group }) => group === title)
                .map((entry) => (
                  <NavLink
                    key={entry.path}
                    to={{ pathname: addressOf(entry), search: entry.hasView ? search : '' }}
                    end={entry.path === ''}
                  >
                    <entry.icon /> {entry.label}
                  </NavLink>
                ))}
            </div>
          ))}
        </nav>
        <div className="who">
          <Link to="/app/profile">{profile.email ?? 'API key'}</Link>
          <a className="button icon" href="/docs" aria-label="API reference" title="API reference">
            <BookOpen />
          </a>
          <button
            className="button icon"
            aria-label="Dark theme"
            title="Dark theme"
            aria-pressed={isDark}
            onClick={toggleTheme}
          >
            {isDark ? <Sun /> : <Moon />}
          </button>
          <button
            className="button icon"
            aria-label="Sign out"
            title="Sign out"
            onClick={() => void signOut().catch((error: Error) => toast(error.message, 'error'))}
          >
            <LogOut />
          </button>
        </div>
      </div>
    </header>
  );
}
