export const BUILT_IN_ROLES = ['readonly', 'admin', 'owner'] as const;
export type BuiltInRole = (typeof BUILT_IN_ROLES)[number];

export interface ActionInfo {
  description: string;
  group: string;
  /** The least built-in role that holds it. A `personal` one concerns the caller alone, and comes with no role. */
  heldBy: BuiltInRole | 'personal';
  /** It destroys something, moves money or hands out power, so a screen should ask first. */
  dangerous: boolean;
  /** It exists in the operator's workspace alone. */
  operatorOnly: boolean;
}

type Entry = [heldBy: ActionInfo['heldBy'], description: string, dangerous?: 'dangerous'];

function group<Name extends string>(title: string, entries: Record<Name, Entry>): Record<Name, ActionInfo> {
  const actions = Object.entries<Entry>(entries).map(([name, [heldBy, description, dangerous]]) => [
    name,
    {
      description,
      group: title,
      heldBy,
      dangerous: dangerous !== undefined,
      operatorOnly: title === 'Operator',
    },
  ]);
  return Object.fromEntries(actions) as Record<Name, ActionInfo>;
}

/** Every route names one of these. What stands before the dot is the kind of resource in the activity log. */
export const ACTIONS = {
  ...group('Reports', {
    'reports.read': ['readonly', 'Read reports'],
    'exports.create': ['readonly', 'Download CSV exports'],
    'queries.run': ['readonly', 'Run SQL over the reporting views that one may read'],
    'corrections.read': ['readonly', 'List corrections'],
    'corrections.write': [
      'admin',
      'Merge and exclude customers, exclude invoices, set MRR, and undo that',
      'dangerous',
    ],
    'closed_months.write': ['admin', 'Close and reopen months'],
    'segments.read': ['readonly', 'List segments'],
    'segments.write': ['admin', 'Save and delete segments'],
    'plan_groups.read': ['readonly', 'List plan groups'],
    'plan_groups.write': ['admin', 'Save, merge and delete plan groups'],
  }),
  ...group('Data', {
    'customers.read': ['readonly', 'Read customers'],
    'customers.write': ['admin', 'Import, change and resync customers'],
    'customers.delete': ['admin', 'Delete a customer with their invoices', 'dangerous'],
    'plans.read': ['readonly', 'Read plans'],
    'plans.write': ['admin', 'Import and change plans'],
    'plans.delete': ['admin', 'Delete a plan', 'dangerous'],
    'invoices.read': ['readonly', 'Read imported invoices'],
    'invoices.write': ['admin', 'Import and change invoices'],
    'invoices.delete': ['admin', 'Delete an imported invoice', 'dangerous'],
    'data_sources.read': ['readonly', 'List data sources'],
    'data_sources.write': ['admin', 'Add and change data sources'],
    'data_sources.delete': ['admin', 'Delete a data source or all its records', 'dangerous'],
  }),
  ...group('Entitlements', {
    'entitlements.read': ['readonly', 'Check entitlements, and read features, packages and their history'],
    'entitlements.consume': ['admin', 'Consume and record usage'],
    'entitlements.grant': ['admin', 'Grant packages and boosts, and add namespaces'],
    'entitlements.revoke': ['admin', 'Suspend customers, and end packages and boosts', 'dangerous'],
    'entitlements.define': ['admin', 'Define features and packages, for all who have them', 'dangerous'],
  }),
  ...group('Billing', {
    'billing.read': ['readonly', 'Read plans, subscriptions, invoices, payments and revenue'],
    'billing_catalogue.write': ['admin', 'Define plans, metrics and coupons'],
    'billing_customers.write': ['admin', 'Add and change billed customers and their payment methods'],
    'billing_customers.delete': ['admin', "Erase a billed customer's details", 'dangerous'],
    'billing_customers.open_portal': ['admin', "Make a link to a customer's portal"],
    'subscriptions.write': ['admin', 'Start and change subscriptions, which charges customers', 'dangerous'],
    'subscriptions.cancel': ['admin', 'Cancel subscriptions', 'dangerous'],
    'billing_usage.write': ['admin', 'Report usage to be billed'],
    'billing_invoices.write': ['admin', 'Issue, charge, void and write off invoices', 'dangerous'],
    'billing_invoices.mark_paid': ['admin', 'Mark an invoice as paid', 'dangerous'],
    'refunds.create': ['admin', 'Issue credit notes and refunds', 'dangerous'],
    'billing_settings.read': ['admin', "Read the seller's details and which providers are set up"],
    'billing_settings.write': [
      'admin',
      "Change the seller's details, tax and payment providers",
      'dangerous',
    ],
  }),
  ...group('Settings', {
    'settings.read': ['readonly', 'Read the MRR settings and exchange rates'],
    'settings.write': ['admin', 'Change the MRR settings, which restates all history', 'dangerous'],
    'fx_rates.write': ['admin', 'Load exchange rates'],
    'fx_rates.delete': ['admin', 'Delete exchange rates', 'dangerous'],
    'notifications.read': ['admin', 'Read the notification settings'],
    'notifications.write': ['admin', 'Change where digests and alerts go'],
    'webhooks.read': ['admin', 'List webhooks and their deliveries'],
    'webhooks.write': ['admin', 'Add and change webhooks, which receive customers and revenue'],
    'webhooks.replay': ['admin', 'Send a delivery again'],
    'webhooks.delete': ['admin', 'Delete a webhook', 'dangerous'],
  }),
  ...group('Account', {
    'account.read': ['admin', "Read the workspace's details"],
    'account.write': ['admin', 'Rename the workspace'],
    'mcp.connect': ['readonly', 'Use the MCP tools, each of which needs its own permission'],
    'usage.read': ['readonly', "Read the workspace's quotas and usage"],
    'account_billing.read': ['admin', "Read the workspace's own plan and invoices"],
    'account_billing.write': ['admin', "Change the workspace's own plan and how it pays", 'dangerous'],
    'activity.read': ['admin', 'Read the activity log'],
    'team.read': ['admin', 'List members and roles'],
    'team.invite': ['admin', 'Invite people, and withdraw invitations'],
    'team.update': ['admin', "Change a member's role and permissions", 'dangerous'],
    'team.remove': ['admin', 'Remove a member', 'dangerous'],
    'owners.manage': ['owner', 'Make, change and remove owners and their keys', 'dangerous'],
    'roles.write': ['admin', 'Define, change and delete custom roles', 'dangerous'],
    'api_keys.read': ['admin', 'List API keys'],
    'api_keys.create': ['admin', 'Create API keys'],
    'api_keys.update': ['admin', 'Rename API keys'],
    'api_keys.rotate': ['admin', "Replace an API key's secret", 'dangerous'],
    'api_keys.revoke': ['admin', 'Revoke API keys', 'dangerous'],
  }),
  ...group('Profile', {
    'profile.read': ['personal', 'Read your profile and the catalogue of permissions'],
    'profile.write': ['personal', 'Change your profile'],
    'password.change': ['personal', 'Change your password'],
    'sessions.read': ['personal', 'List your sessions'],
    'sessions.end': ['personal', 'Sign out, here or elsewhere'],
  }),
  ...group('Operator', {
    'workspaces.read': ['admin', 'List all workspaces'],
    'workspaces.create': ['admin', 'Create workspaces'],
    'workspaces.enter': ['owner', 'Act in another workspace, which is logged in both', 'dangerous'],
    'clock.set': ['admin', 'Set the test clock', 'dangerous'],
  }),
};

export type ActionName = keyof typeof ACTIONS;
export const ACTION_NAMES = Object.keys(ACTIONS) as ActionName[];
