import {
  Banknote,
  CalendarClock,
  ChartPie,
  CreditCard,
  Database,
  Funnel,
  Globe,
  Grid3x3,
  LayoutDashboard,
  type LucideIcon,
  Receipt,
  Repeat,
  SearchCheck,
  Settings,
  ShieldCheck,
  TrendingUp,
  Users,
} from 'lucide-react';
import { type ComponentType, lazy } from 'react';
import type { Permission } from '../api/schema';

export interface PageEntry {
  /** Below /app. */
  path: string;
  page: ComponentType;
  /** Any one of them will do. */
  needs: Permission[];
  menu?: { label: string; icon: LucideIcon; group: 'Revenue' | 'Manage' };
  /** It shows the bar, whose choices follow from one such page to the next. */
  hasView?: boolean;
  /** Its reports take `known_at`, and it hides whatever does not. */
  looksBack?: boolean;
  hasTabs?: boolean;
}

type Loader = () => Promise<{ default: ComponentType }>;

function report(path: string, label: string, icon: LucideIcon, load: Loader): PageEntry {
  return {
    path,
    page: lazy(load),
    needs: ['reports.read'],
    menu: { label, icon, group: 'Revenue' },
    hasView: true,
  };
}

function section(
  path: string,
  label: string,
  icon: LucideIcon,
  needs: Permission[],
  load: Loader,
): PageEntry {
  return { path, page: lazy(load), needs, menu: { label, icon, group: 'Manage' }, hasTabs: true };
}

const lookingBack = (entry: PageEntry): PageEntry => ({ ...entry, looksBack: true });

export const PAGES: PageEntry[] = [
  lookingBack(report('', 'Overview', LayoutDashboard, () => import('../reports/pages/overview'))),
  lookingBack(report('mrr', 'MRR', TrendingUp, () => import('../reports/pages/mrr'))),
  report('retention', 'Churn and retention', Repeat, () => import('../reports/pages/retention')),
  lookingBack(report('cohorts', 'Cohorts', Grid3x3, () => import('../reports/pages/cohorts'))),
  report('leads', 'Leads and trials', Funnel, () => import('../reports/pages/leads')),
  report('cashflow', 'Cashflow', Banknote, () => import('../reports/pages/cash')),
  report('failed-payments', 'Failed payments', CreditCard, () => import('../reports/pages/failed-payments')),
  report(
    'scheduled-churn',
    'Scheduled churn',
    CalendarClock,
    () => import('../reports/pages/scheduled-churn'),
  ),
  report('concentration', 'Concentration', ChartPie, () => import('../reports/pages/concentration')),
  report('map', 'Map', Globe, () => import('../reports/pages/map')),
  {
    path: 'customers',
    page: lazy(() => import('../customers/customer-list')),
    needs: ['customers.read'],
    menu: { label: 'Customers', icon: Users, group: 'Manage' },
    hasView: true,
  },
  {
    path: 'customers/view',
    page: lazy(() => import('../customers/customer-page')),
    needs: ['customers.read'],
  },
  section('audit', 'Audit', SearchCheck, ['reports.read', 'corrections.read'], () => import('../audit')),
  section('data', 'Data', Database, ['data_sources.read'], () => import('../sources')),
  section('billing', 'Billing', Receipt, ['billing.read'], () => import('../billing')),
  section(
    'entitlements',
    'Entitlements',
    ShieldCheck,
    ['entitlements.read'],
    () => import('../entitlements'),
  ),
  section(
    'settings',
    'Settings',
    Settings,
    [
      'settings.read',
      'segments.read',
      'usage.read',
      'team.read',
      'api_keys.read',
      'webhooks.read',
      'notifications.read',
      'activity.read',
      'workspaces.read',
    ],
    () => import('../account'),
  ),
  { path: 'profile', page: lazy(() => import('../account/profile')), needs: ['profile.read'] },
];

export const addressOf = ({ path }: PageEntry) => (path ? `/app/${path}` : '/app');
