import { TabbedPage } from '../shell/tabbed-page';
import { ChangedMonthsNotice } from './changed-months-notice';
import { ClosedMonths } from './closed-months';
import { Corrections } from './corrections';
import { DataHealth } from './data-health';
import { Restatements } from './restatements';

export default function Audit() {
  return (
    <TabbedPage
      title="Audit"
      note="What looks wrong, what has changed, and who corrected what"
      base="/app/audit"
      notice={<ChangedMonthsNotice />}
      tabs={[
        { path: 'health', label: 'Data health', page: DataHealth, needs: 'reports.read' },
        { path: 'restatements', label: 'Restatements', page: Restatements, needs: 'reports.read' },
        { path: 'months', label: 'Closed months', page: ClosedMonths, needs: 'reports.read' },
        { path: 'corrections', label: 'Corrections', page: Corrections, needs: 'corrections.read' },
      ]}
    />
  );
}
