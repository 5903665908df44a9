// Runs in a thread of its own: a PDF takes long enough to hold up every request.
import { parentPort } from 'node:worker_threads';
import { type PrintedDocument, renderPdf } from '../invoice-pdf';

parentPort?.on('message', (document: PrintedDocument) => {
  void renderPdf(document).then((pdf) => parentPort?.postMessage(pdf));
});
