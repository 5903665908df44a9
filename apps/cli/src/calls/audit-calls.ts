import { callsOn, group, PAGE, withBody } from './call';

const corrections = callsOn({
  path: '/corrections',
  noun: 'correction',
  sampleId: 'CORRECTION_ID',
  listFlags: {
    '--customer <id>': ['customer_id', "only this customer's"],
    '--status <status>': ['status', 'active or undone'],
    ...PAGE,
  },
});

export const AUDIT_CALLS = [
  group(
    'corrections',
    'overrule the records without changing them',
    corrections.list,
    corrections.get,
    {
      ...corrections.create({}),
      examples: [
        { type: 'merge', customer_id: 'OLD_ID', into_customer_id: 'NEW_ID', reason: 'Moved to Stripe' },
        { type: 'exclude_customer', customer_id: 'cus_1', reason: 'A test account' },
        { type: 'exclude_invoice', invoice_id: 'in_1', reason: 'Sent twice' },
        { type: 'set_mrr', customer_id: 'cus_1', mrr: 50_000, from: '2025-03-01', reason: 'Side letter' },
      ].flatMap((sample) => withBody(sample)),
    },
    {
      ...corrections.delete,
      usage: 'undo <id>',
      summary: 'undo a correction',
      flags: { '--reason <text>': ['reason', 'why'] },
    },
  ),
  group(
    'months',
    'close months, to hear when their MRR changes',
    {
      usage: 'list',
      summary: 'list the closed months, and how each has changed',
      route: 'GET /closed-months',
    },
    {
      usage: 'close <month>',
      summary: 'close a month, or accept its changed figure',
      route: 'POST /closed-months',
      bodyField: 'month',
      examples: ['2025-03'],
    },
    {
      usage: 'reopen <month>',
      summary: 'reopen a month',
      route: 'DELETE /closed-months/{month}',
      examples: ['2025-03'],
    },
  ),
];
