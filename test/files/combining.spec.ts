import { read } from './read';

const csv =
  (header: string) =>
  (...rows: string[]) =>
    [header, ...rows].join('\n');
const periods = csv('customer,plan,start_date,end_date,mrr');
const withIds = csv('id,customer,plan,start_date,end_date,mrr');
const withSubscriptions = csv('subscription_id,customer,plan,start_date,end_date,mrr');
const CRM = 'a,CRM,2025-01-01,,100';
const HELPDESK = 'a,Helpdesk,2025-01-01,,30';

describe('periods in several files', () => {
  it.each([
    ['two products', periods(CRM), periods(HELPDESK), 13000],
    ['two products with one id', withIds(`1,${CRM}`), withIds(`1,${HELPDESK}`), 13000],
    [
      'two products with one subscription number',
      withSubscriptions(`1,${CRM}`),
      withSubscriptions(`1,${HELPDESK}`),
      13000,
    ],
    ['two customers with one id', withIds(`1,${CRM}`), withIds('1,b,CRM,2025-01-01,,7'), 10700],
    ['two customers with one code', withIds(`P1,${CRM}`), withIds('P1,b,CRM,2025-01-01,,7'), 10700],
    ['two starts with one id', withIds(`1,${CRM}`), withIds('1,a,CRM,2025-02-01,,7'), 10700],
    ['one file twice', periods(CRM, CRM), periods(CRM, CRM), 20000],
    ['overlapping exports', periods(CRM, HELPDESK), periods(HELPDESK), 13000],
    ['renumbered exports', withIds(`1,${CRM}`, `2,${HELPDESK}`), withIds(`1,${HELPDESK}`), 13000],
  ])('counts %s in either order', async (_, one, other, mrr) => {
    expect((await read([one, other])).mrrOn('2025-03-20')).toBe(mrr);
    expect((await read([other, one])).mrrOn('2025-03-20')).toBe(mrr);
  });

  it.each([
    ['price', periods(CRM), periods('a,CRM,2025-01-01,,120'), 12000],
    ['end', withIds(`1,${CRM}`), withIds('1,a,CRM,2025-01-01,2025-02-01,100'), 0],
    [
      'plan of a named subscription',
      withSubscriptions(`s1,${CRM}`),
      withSubscriptions(`s1,${HELPDESK}`),
      3000,
    ],
    ['plan and start under a code', withIds(`P1,${CRM}`), withIds('P1,a,Max,2025-01-02,,120'), 12000],
  ])('lets a newer export change the %s', async (_, older, newer, mrr) => {
    expect((await read([older, newer])).mrrOn('2025-03-20')).toBe(mrr);
  });

  it('tells a repeated row from a second one by its number', async () => {
    expect((await read(withIds(`1,${CRM}`, `2,${CRM}`, `1,${CRM}`))).mrrOn('2025-03-20')).toBe(20000);
  });
});

describe('plans that alternate', () => {
  const invoices = csv('customer,date,plan,amount,interval');
  const monthly = (day: string, rest: string) =>
    [1, 2, 3].map((month) => `a,2025-0${month}-${day},${rest},month`);
  const [crm, helpdesk] = [monthly('01', 'CRM,100'), monthly('10', 'Helpdesk,50')];

  it.each([
    ['in one file', [invoices(...helpdesk, ...crm)]],
    ['in two files', [invoices(...crm), invoices(...helpdesk)]],
  ])('add up %s, and the same with each as a subscription', async (_, files) => {
    const [plain, mapped] = [await read(files), await read(files, { map: ['subscription_id=plan'] })];
    for (const result of [plain, mapped])
      expect([result.mrrOn('2025-03-20'), result.warnings]).toEqual([15000, []]);
    expect(mapped.plans).toEqual(plain.plans);
    expect(mapped.invoices.map(({ id }) => id)).toEqual(plain.invoices.map(({ id }) => id));
  });
});

it('adds up the lines of one invoice on one plan, with no warning', async () => {
  const result = await read(
    csv('id,invoice_number,customer,date,plan,amount,interval')(
      '1,N1,a,2025-03-01,CRM,300,month',
      '2,N1,a,2025-03-01,CRM,100,month',
    ),
  );
  expect([result.mrrOn('2025-03-20'), result.warnings]).toEqual([40000, []]);
});
