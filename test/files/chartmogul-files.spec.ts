import { read } from './read';

const csv =
  (header) =>
  (...rows) =>
    [header, ...rows].join('\n');
const customers = csv(
  'Name,Email,Company,Country,State,City,Zip,External ID,Lead created at,Free trial started at',
)('Ann,ann@acme.example,Acme,DE,,Berlin,01067,007,2024-12-01,2024-12-15');
const plans = csv('Name,Interval count,Interval unit,Plan ID')('Pro,1,month,pro', 'Max,3,month,max');
const invoices = csv(
  'Customer external ID,Invoice external ID,Invoiced date,Due date,Currency,Status,Collection Method',
)('007,i1,2025-04-01,,USD,,', '007,i2,2025-04-16,,USD,,', '007,i3,2025-04-20,,USD,voided,');
const items = csv(
  'Invoice external ID,External ID,Subscription external ID,Type,Amount in cents,Plan,Service period start,' +
    'Service period end,Quantity,Proration,Discount amount,Tax amount,Proration type',
);
const transactions = csv('Invoice external ID,External ID,Type,Result,Date,Amount in cents');
const APRIL = 'i1,1,s1,subscription,11900,pro,2025-04-01,2025-05-01,1,false,500,1900,';
const readWith = (...files) => read([...files, invoices, plans, customers]);

describe("ChartMogul's import files", () => {
  it('joins line items to their invoices, plans and customers, and takes tax off', async () => {
    const result = await readWith(
      items(
        APRIL,
        'i1,2,s2,subscription,3000,max,2025-04-01,2025-07-01,1,,,,',
        'i1,3,,one_time,-700,,,,1,,,,',
        'i3,1,s3,subscription,900,pro,2025-04-20,2025-05-20,1,,,,',
      ),
    );
    expect(result.invoices[0]).toMatchObject({
      customer_id: '007',
      date: '2025-04-01',
      plan_id: 'pro',
      amount_cents: 10000,
      tax: 1900,
      discount: 500,
    });
    expect(result.customers).toMatchObject([
      { id: '007', trial_started: '2024-12-15', custom_variables: { Zip: '01067' } },
    ]);
    expect([result.mrrOn('2025-04-25'), result.rejections, result.warnings]).toEqual([11000, [], []]);
  });

  it("takes the invoice's currency", async () => {
    const { invoices: lines, warnings } = await read([
      items(APRIL),
      invoices.replaceAll('USD', 'JPY'),
      plans,
    ]);
    expect(lines).toMatchObject([{ currency: 'jpy', amount_cents: 10000 }]);
    expect(warnings).toEqual([expect.stringContaining('jpy has no cents')]);
  });

  it.each([
    ['differential', 2500],
    ['', 2500],
    ['full', 7500],
  ])('reads a proration of the type "%s"', async (type, amount) => {
    const { mrrOn } = await readWith(
      items(APRIL, `i2,1,s1,subscription,${amount},pro,2025-04-16,2025-05-01,1,true,,,${type}`),
    );
    expect(mrrOn('2025-04-25')).toBe(15000);
  });

  it('dates lines by their payments, and leaves the unpaid ones open or failed', async () => {
    const { invoices: lines } = await readWith(
      items(APRIL, 'i2,,,one_time,500,,,,1,,,,'),
      transactions(
        'i1,,payment,failed,2025-04-01,',
        'i1,,payment,successful,2025-04-03,',
        'i2,,payment,failed,2025-04-17,',
      ),
    );
    expect(lines).toMatchObject([
      { status: 'paid', paid_date: '2025-04-03', failed_date: '2025-04-01' },
      { status: 'failed', paid_date: null },
    ]);
  });

  it.each([
    ['', 0, [10000, 2100]],
    ['7000', 5000, [5000, 1050]],
  ])('shares a refund of "%s" among the lines, without their tax', async (amount, mrr, refunds) => {
    const result = await readWith(
      items(APRIL, 'i1,2,,one_time,2100,,,,1,,,,'),
      transactions(`i1,t1,refund,successful,2025-04-10,${amount}`),
    );
    expect(result.invoices.filter(({ type }) => type === 'refund').map((line) => line.amount_cents)).toEqual(
      refunds,
    );
    expect(result.mrrOn('2025-04-25')).toBe(mrr);
  });

  it.each([
    'Subscription external ID,Customer external ID,Date,Invoice external ID,Event Order\ns1,007,2025-04-20,,',
    'External ID,Subscription external ID,Customer external ID,Date,Effective Date,Event Type,Amount in Cents\ne1,s1,007,2025-04-05,2025-04-20,subscription_cancellation_scheduled,',
  ])('ends a subscription by %j', async (cancellations) => {
    const { mrrOn, rejections } = await readWith(items(APRIL), cancellations);
    expect([mrrOn('2025-04-15'), mrrOn('2025-04-25'), rejections]).toEqual([10000, 0, []]);
  });

  it('takes a file with prices for no list of cancellations', async () => {
    const { mrrOn } = await read(
      'subscription_external_id,customer_external_id,date,cost\ns1,a,2025-04-01,5',
    );
    expect(mrrOn('2025-04-02')).toBe(500);
  });

  it('rejects the rows that it cannot place or price', async () => {
    const { rejections } = await readWith(
      items(
        APRIL,
        APRIL.replace('i1', 'i9'),
        'i2,1,s1,subscription,5,pro,2025-04-16,2025-05-01,1,true,,,differential_mrr',
      ),
      transactions('i9,,refund,successful,2025-04-10,', 'i1,,refund,successful,2025-04-10,20000'),
    );
    expect(rejections.map(({ file, value }) => `${file} ${value}`)).toEqual([
      'file1 i9',
      'file1 differential_mrr',
      'file2 i9',
      'file2 20000',
    ]);
  });

  it.each([
    [items(APRIL), 'ChartMogul invoices'],
    [invoices, 'ChartMogul line items'],
    [transactions('i1,,payment,successful,2025-04-03,'), 'ChartMogul line items'],
  ])('names the file that must come with %j', async (content, missing) => {
    await expect(read(content)).rejects.toThrow(`Give the file of ${missing}`);
  });
});
