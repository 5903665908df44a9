import { TabbedPage } from '../shell/tabbed-page';
import { Activity } from './activity';
import { ExchangeRates } from './exchange-rates';
import { General } from './general';
import { Groupings } from './groupings';
import { Keys } from './keys';
import { Notifications } from './notifications';
import { Roles, Team } from './team';
import { Usage } from './usage';
import { Webhooks } from './webhooks';
import { Workspaces } from './workspaces';

export default function Settings() {
  return (
    <TabbedPage
      title="Settings"
      base="/app/settings"
      tabs={[
        { path: 'general', label: 'General', page: General, needs: 'settings.read' },
        { path: 'segments', label: 'Segments', page: Groupings, needs: 'segments.read' },
        { path: 'rates', label: 'Exchange rates', page: ExchangeRates, needs: 'settings.read' },
        { path: 'usage', label: 'Usage', page: Usage, needs: 'usage.read' },
        { path: 'team', label: 'Team', page: Team, needs: 'team.read' },
        { path: 'roles', label: 'Roles', page: Roles, needs: 'team.read' },
        { path: 'keys', label: 'API keys', page: Keys, needs: 'api_keys.read' },
        { path: 'webhooks', label: 'Webhooks', page: Webhooks, needs: 'webhooks.read' },
        { path: 'notifications', label: 'Notifications', page: Notifications, needs: 'notifications.read' },
        { path: 'activity', label: 'Activity', page: Activity, needs: 'activity.read' },
        { path: 'workspaces', label: 'Workspaces', page: Workspaces, needs: 'workspaces.read' },
      ]}
    />
  );
}
