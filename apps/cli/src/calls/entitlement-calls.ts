import { type Call, callsOn, type Flags, group, PAGE, withBody } from './call';

const ROOT = '/api/entitlements';
const HOLDER: Flags = {
  '--customer <id>': ['customer_id', 'a customer'],
  '--namespace <id>': ['namespace_id', 'or a namespace'],
  '--user <id>': ['user_id', 'or a user'],
};
const BY_HOLDER = { ...HOLDER, ...PAGE };

const features = callsOn({ path: `${ROOT}/features`, noun: 'feature', sampleId: 'credits', listFlags: {} });
const packages = callsOn({ path: `${ROOT}/packages`, noun: 'package', sampleId: 'pro', listFlags: {} });
const boosts = callsOn({ path: `${ROOT}/boosts`, noun: 'boost', sampleId: 'BOOST_ID', listFlags: BY_HOLDER });
const namespaces = callsOn({ path: `${ROOT}/namespaces`, noun: 'namespace', sampleId: 'blog' });
const grants = callsOn({ path: ROOT, noun: 'grant', sampleId: 'GRANT_ID', listFlags: BY_HOLDER });
const customers = callsOn({ path: `${ROOT}/customers`, noun: 'customer', sampleId: 'acme' });

const about = (usage: string, summary: string, flags: Flags, more = ''): Call => ({
  ...{ usage, summary, route: `GET ${ROOT}/${usage}`, flags },
  examples: [`--customer acme${more}`],
});
const using = (usage: string, summary: string, path: string): Call => ({
  ...{ usage, summary, route: `POST ${ROOT}/${path}`, body: 'required' },
  examples: withBody({ id: `${usage}-1`, customer_id: 'acme', feature: 'credits', quantity: 5 }),
});

export const ENTITLEMENT_CALLS = group(
  'entitlements',
  'what customers may do',
  about(
    'check',
    'say whether a use is allowed',
    {
      ...HOLDER,
      '--feature <code>': ['feature', 'what is to be used'],
      '--quantity <count>': ['quantity', 'how much (default: 1)'],
    },
    ' --feature credits',
  ),
  using('consume', 'check and record in one step; a refusal exits with 1', 'consume'),
  using('record', 'record usage whatever the limit', 'usage'),
  about('summary', "show every feature's standing", HOLDER),
  about('usage', 'list usage records', BY_HOLDER),
  about('history', 'list changes', BY_HOLDER),
  group(
    'features',
    'what can be granted',
    ...[
      features.list,
      features.get,
      features.create({ code: 'credits', type: 'limit', reset_type: 'monthly' }),
    ],
    ...[features.update({ name: 'AI credits' }), features.delete],
  ),
  group(
    'packages',
    'sets of features',
    ...[
      packages.list,
      packages.get,
      packages.create({ code: 'pro', is_base_package: true, features: { credits: 100 } }),
    ],
    ...[packages.update({ features: { credits: 200 } }), packages.delete],
  ),
  group(
    'grants',
    'who has which package',
    ...[grants.list, grants.get, grants.create({ customer_id: 'acme', package_code: 'pro' })],
    grants.below('suspend', 'pause it', 'POST', 'optional'),
    grants.below('unsuspend', 'let it go on'),
    grants.below('renew', 'move its expiry', 'POST', 'optional'),
    grants.below('cancel', 'end it for good', 'POST', 'optional'),
  ),
  group(
    'boosts',
    'extras for one holder',
    boosts.list,
    boosts.create({ customer_id: 'acme', feature: 'credits', limit_value: 50 }),
    boosts.delete,
  ),
  group(
    'namespaces',
    'parts of a customer',
    namespaces.list,
    namespaces.get,
    namespaces.create({ id: 'blog', customer_id: 'acme' }),
    namespaces.delete,
  ),
  group(
    'customers',
    'all that one customer has',
    customers.get,
    customers.below('suspend', 'pause it all'),
    customers.below('reactivate', 'let it go on'),
  ),
);
