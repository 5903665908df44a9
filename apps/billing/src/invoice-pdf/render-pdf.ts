import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { printFooters, printNotes, printTotals } from './closing';
import { printHeading } from './heading';
import { printItems } from './items';
import type { PrintedDocument } from './printed-document';
import { Sheet } from './sheet';

let fonts: { regular: Buffer; bold: Buffer } | undefined;

/** The same document gives the same bytes. */
export async function renderPdf(document: PrintedDocument): Promise<Buffer> {
  const { default: PDFDocument } = await import('pdfkit');
  // A PDF's built-in fonts have no Greek or Cyrillic. Only the glyphs in use are embedded.
  fonts ??= { regular: await readFont('DejaVuSans'), bold: await readFont('DejaVuSans-Bold') };

  const name = `${document.title} ${document.number}`.trim();
  const pdf = new PDFDocument({
    size: 'A4',
    margin: 0,
    bufferPages: true,
    displayTitle: true,
    info: { Title: name, Author: document.seller.name, Creator: 'Runrate', CreationDate: document.createdAt },
  });
  pdf.registerFont('regular', fonts.regular).registerFont('bold', fonts.bold);

  const sheet = new Sheet(pdf);
  printHeading(sheet, document);
  printItems(sheet, document.items);
  printTotals(sheet, document.totals);
  printNotes(sheet, document.notes);
  printFooters(sheet, name);
  pdf.end();
  return buffer(pdf);
}

function readFont(name: string): Promise<Buffer> {
  return readFile(require.resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
}
