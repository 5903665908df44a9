import { type Call, callsOn, group, PAGE, withBody } from './call';

const read = (usage: string, summary: string, path: string): Call => ({
  usage,
  summary,
  route: `GET ${path}`,
});
const change = (usage: string, summary: string, route: string, sample?: object): Call => ({
  ...{ usage, summary, route },
  ...(sample && { body: 'required', examples: withBody(sample) }),
});
const section = (name: string, subject: string, sample: object): Call => ({
  ...read(name, `show ${subject}, or change it with a body`, `/settings/${name}`),
  ...{ body: 'toChange', examples: ['', ...withBody(sample)] },
});

const HOOK = 'https://example.com/hook';
const webhooks = callsOn({
  path: '/integrations/webhooks',
  noun: 'webhook',
  sampleId: 'wh_1',
  listFlags: {},
});
const deliveries = callsOn({
  path: '/integrations/deliveries',
  noun: 'delivery attempt',
  sampleId: 'DELIVERY_ID',
});
const team = callsOn({ path: '/account/team', noun: 'member', sampleId: 'MEMBER_ID', listFlags: {} });
const keys = callsOn({ path: '/account/api-keys', noun: 'API key', sampleId: 'KEY_ID', listFlags: {} });
const roles = callsOn({ path: '/account/roles', noun: 'role', sampleId: 'analyst', listFlags: {} });

export const ACCOUNT_CALLS = [
  group(
    'settings',
    'the MRR rules, notifications and integrations',
    read('get', 'show the MRR settings', '/settings'),
    read('suggestions', 'show the defaults that an upgrade has brought', '/settings/suggestions'),
    change('update', 'change the MRR settings', 'POST /settings', { base_currency: 'eur' }),
    section('notifications', 'what is mailed', { weekly_report: true }),
    section('stripe', 'the Stripe connection', { api_key: 'rk_live_…' }),
    section('hubspot', 'the HubSpot connection', { enabled: false }),
    section('webhook', 'the general webhook', { url: HOOK }),
    section('slack', 'what goes to Slack', { events: ['churn'] }),
    section('teams', 'what goes to Teams', { events: ['churn'] }),
    section('looker-studio', 'the Looker Studio feed', { enabled: true }),
  ),
  group(
    'integrations',
    'webhooks and their deliveries',
    read('verify', 'check the API key', '/integrations/verify'),
    group(
      'webhooks',
      'where events are sent',
      ...[webhooks.list, webhooks.get, webhooks.create({ url: HOOK, events: ['customer.created'] })],
      ...[
        webhooks.update({ events: ['movement.churn'] }),
        webhooks.delete,
        webhooks.below('rotate', 'replace its secret'),
      ],
      {
        ...read('sample <event>', "show an event's body", '/integrations/sample/{event}'),
        examples: ['customer.created'],
      },
    ),
    group('deliveries', 'what was sent', deliveries.list, deliveries.below('replay', 'send it again')),
  ),
  group(
    'account',
    'the workspace, its team, keys and own plan',
    read('get', 'show the workspace', '/account'),
    change('update', 'rename the workspace', 'PUT /account', { name: 'Acme' }),
    read('usage', 'show its quotas', '/account/usage'),
    { ...read('activity', 'list who changed what', '/account/activity'), flags: PAGE },
    group(
      'billing',
      'what the workspace pays the operator',
      read('details', 'show its plan', '/account/billing'),
      read('invoices', 'list its invoices', '/account/billing/invoices'),
      read('portal', 'make a link to its billing portal', '/account/billing/portal'),
      change('subscribe', 'subscribe to a plan', 'POST /account/billing/subscribe', { plan: 'starter' }),
      change('change-plan', 'move to another plan', 'POST /account/billing/change-plan', {
        plan: 'enterprise',
      }),
      change('cancel', "cancel at the period's end", 'POST /account/billing/cancel'),
      change('undo-cancellation', 'stay after all', 'POST /account/billing/undo-cancellation'),
    ),
    group(
      'team',
      'who can sign in',
      team.list,
      change('invite', 'invite someone by mail', 'POST /account/team/invite', {
        email: 'ann@example.com',
        role: 'admin',
      }),
      { ...team.update({ role: 'readonly' }), usage: 'edit <id>' },
      { ...team.delete, usage: 'remove <id>' },
    ),
    group(
      'api-keys',
      'keys for programs',
      ...[keys.list, keys.create({ name: 'CI', role: 'readonly' }), keys.update({ name: 'Nightly' })],
      ...[keys.below('rotate', 'replace its secret'), { ...keys.delete, summary: 'revoke a key' }],
    ),
    group(
      'roles',
      'custom roles',
      ...[roles.list, roles.create({ name: 'analyst', permissions: ['reports.*'] })],
      ...[roles.update({ permissions: ['reports.*', 'exports.*'] }), roles.delete],
    ),
  ),
];
