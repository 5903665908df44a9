import { TabbedPage } from '../shell/tabbed-page';
import { Catalogue } from './catalogue';
import { BilledCustomers } from './customers';
import { Invoices, Payments } from './invoices';
import { Seller } from './seller';
import { Subscriptions } from './subscriptions';

export default function Billing() {
  return (
    <TabbedPage
      title="Billing"
      note="What Runrate bills for you. It appears in every report."
      base="/app/billing"
      tabs={[
        { path: 'subscriptions', label: 'Subscriptions', page: Subscriptions },
        { path: 'invoices', label: 'Invoices', page: Invoices },
        { path: 'payments', label: 'Payments', page: Payments },
        { path: 'customers', label: 'Customers', page: BilledCustomers },
        { path: 'plans', label: 'Plans', page: Catalogue },
        { path: 'seller', label: 'Seller', page: Seller, needs: 'billing_settings.read' },
      ]}
    />
  );
}
