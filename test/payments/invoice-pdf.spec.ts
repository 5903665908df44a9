import { execFileSync } from 'node:child_process';
import { pdfPages, pdfText } from '../support/pdf-text';

// PDFKit requires an ES module, which Node 20 can load and Jest on it cannot.
const RENDER = `
  const document = JSON.parse(require('node:fs').readFileSync(0));
  require('../../apps/billing/src/invoice-pdf')
    .renderPdf({ ...document, createdAt: new Date(document.createdAt) })
    .then((pdf) => process.stdout.write(pdf));
`;

function renderPdf(document) {
  const options = { cwd: __dirname, input: JSON.stringify(document) };
  return execFileSync(process.execPath, ['--require', 'tsx/cjs', '--eval', RENDER], options);
}

const item = (description) => ({
  description,
  detail: '1 Dec 2026 – 1 Jan 2027',
  quantity: '3',
  unitPrice: '€33.00',
  amount: '€99.00',
});

const invoice = (fields = {}) => ({
  title: 'Invoice',
  number: 'INV-000042',
  stamp: 'PAID',
  facts: [['Issued', '1 December 2026']],
  seller: { name: 'Société Générale d’Édition', lines: ['Łódź, Plzeň, İstanbul, Hà Nội'] },
  buyer: { name: 'Ελληνικά Συστήματα Α.Ε.', lines: ['ООО «Ёлка», Київ'] },
  items: [item('Office workflow')],
  totals: [{ label: 'Total due', amount: '€117.81', isStrong: true }],
  notes: ['Thank you.'],
  createdAt: new Date('2026-12-01'),
  ...fields,
});

test('prints every field, in Latin, Greek and Cyrillic', async () => {
  const text = await pdfText(renderPdf(invoice({ notes: ['Zoe\u0308\tpays\u0000 ₹5'] })));
  for (const expected of [
    'PAID',
    'Invoice INV-000042',
    'Issued 1 December 2026',
    'Société Générale d’Édition Łódź, Plzeň, İstanbul, Hà Nội',
    'Ελληνικά Συστήματα Α.Ε. ООО «Ёлка», Київ',
    'Office workflow 1 Dec 2026 – 1 Jan 2027 3 €33.00 €99.00',
    'Total due €117.81',
    'Zoë pays ₹5',
    'Page 1 of 1',
  ])
    expect(text).toContain(expected);
});

test('many items run over numbered pages, each with the headings', async () => {
  const names = Array.from({ length: 60 }, (_, n) => `Item ${n}.`);
  const pages = await pdfPages(renderPdf(invoice({ items: names.map(item) })));
  expect(pages.length).toBeGreaterThan(2);
  pages.forEach((page, index) => {
    expect(page).toContain(`Invoice INV-000042 Page ${index + 1} of ${pages.length}`);
    expect(page.includes('Description Quantity Unit price Amount')).toBe(page.includes('Item '));
  });
  expect(pages.join('\n').match(/Item \d+\./g)).toEqual(names);
  expect(pages.at(-1)).toContain('Total due');
});

test('a word wider than its column and an item taller than a page lose nothing', async () => {
  const buyer = { name: 'Ж'.repeat(200), lines: [] };
  const pages = await pdfPages(renderPdf(invoice({ buyer, items: [item('word '.repeat(1500))] })));
  const text = pages.join('\n');
  expect(text.match(/Ж/g)).toHaveLength(200);
  expect(text).not.toContain('Ж'.repeat(25));
  expect(text.match(/word/g)).toHaveLength(1500);
  expect(pages.length).toBeGreaterThan(2);
});

test('is A4, and the same each time, even with nothing to list', () => {
  const bare = invoice({ stamp: null, facts: [], items: [], totals: [], notes: [] });
  const pdf = renderPdf(bare);
  expect(pdf.toString('latin1')).toContain('/MediaBox [0 0 595.28 841.89]');
  expect(pdf.equals(renderPdf(bare))).toBe(true);
});
