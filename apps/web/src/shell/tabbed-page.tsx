import type { ComponentType, ReactNode } from 'react';
import { Navigate, NavLink, Route, Routes } from 'react-router';
import type { Permission } from '../api/schema';
import { useSession } from '../session/session';
import { Page } from '../ui/layout';
import { Empty } from '../ui/notice';

interface Tab {
  path: string;
  label: string;
  page: ComponentType;
  needs?: Permission;
}

export const NOT_ALLOWED = 'Your role does not include this page. An admin can change that.';

const keepInView = (link: HTMLAnchorElement | null) => {
  if (link?.ariaCurrent) link.scrollIntoView({ block: 'nearest', inline: 'nearest' });
};

export function TabbedPage({
  title,
  note,
  notice,
  base,
  tabs,
}: {
  title: string;
  note?: string;
  /** Shown above every tab. */
  notice?: ReactNode;
  base: string;
  tabs: Tab[];
}) {
  const { can } = useSession();
  const allowed = tabs.filter(({ needs }) => !needs || can(needs));
  return (
    <Page title={title} note={note}>
      {notice}
      <nav className="tabs" aria-label={title}>
        {allowed.map(({ path, label }) => (
          <NavLink key={path} to={`${base}/${path}`} ref={keepInView}>
            {label}
          </NavLink>
        ))}
      </nav>
      <Routes>
        {allowed[0] && <Route index element={<Navigate replace to={`${base}/${allowed[0].path}`} />} />}
        {tabs.map((tab) => (
          <Route
            key={tab.path}
            path={tab.path}
            element={allowed.includes(tab) ? <tab.page /> : <Empty>{NOT_ALLOWED}</Empty>}
          />
        ))}
        <Route path="*" element={<Empty>There is no such page.</Empty>} />
      </Routes>
    </Page>
  );
}
