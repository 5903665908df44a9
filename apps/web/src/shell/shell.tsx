import { Suspense, useEffect, useRef } from 'react';
import { Link, Navigate, NavigationType, Route, Routes, useLocation, useNavigationType } from 'react-router';
import { LooksBack } from '../reports/view';
import { useSession } from '../session/session';
import { Page } from '../ui/layout';
import { Loading } from '../ui/loaded';
import { Empty } from '../ui/notice';
import { Toasts } from '../ui/toasts';
import { CrashGuard } from './crash-guard';
import { addressOf, type PageEntry, PAGES } from './pages';
import { Sidebar } from './sidebar';
import { NOT_ALLOWED } from './tabbed-page';

function Guarded({ entry }: { entry: PageEntry }) {
  const { can } = useSession();
  if (entry.needs.some(can)) {
    return (
      <CrashGuard>
        <Suspense fallback={<Loading height={400} />}>
          <LooksBack value={entry.looksBack ?? false}>
            <entry.page />
          </LooksBack>
        </Suspense>
      </CrashGuard>
    );
  }
  const firstAllowed = PAGES.find(({ needs }) => needs.some(can));
  if (entry.path === '' && firstAllowed) return <Navigate replace to={addressOf(firstAllowed)} />;
  return (
    <Page title="Not allowed">
      <Empty>{NOT_ALLOWED}</Empty>
    </Page>
  );
}

export function Shell() {
  const main = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  const isNewVisit = useNavigationType() === NavigationType.Push;
  const shownPath = useRef(pathname);
  // As after a real page load, the keyboard and a screen reader start at the new page's top.
  useEffect(() => {
    if (shownPath.current !== pathname && isNewVisit) {
      main.current?.focus({ preventScroll: true });
      scrollTo(0, 0);
    }
    shownPath.current = pathname;
  }, [pathname, isNewVisit]);

  return (
    <div className="shell">
      <a className="skip button" href="#page">
        Skip to the page
      </a>
      <Sidebar />
      <main id="page" ref={main} tabIndex={-1}>
        <Routes>
          {PAGES.map((entry) => (
            <Route
              key={entry.path}
              path={entry.hasTabs ? `${entry.path}/*` : entry.path}
              element={<Guarded key={entry.path} entry={entry} />}
            />
          ))}
          <Route
            path="*"
            element={
              <Page title="There is no such page">
                <Link to="/app">Go to the overview</Link>
              </Page>
            }
          />
        </Routes>
      </main>
      <Toasts />
    </div>
  );
}
