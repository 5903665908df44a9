import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { applyDecorators, Injectable, type OnApplicationShutdown, StreamableFile } from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { PrintedDocument } from '../invoice-pdf';
import { Billing } from '../books/billing';
import { type DocumentKind, documentOf } from './documents';

const IDLE_MS = 60_000;

export const AnswersPdf = (summary: string): MethodDecorator =>
  applyDecorators(
    ApiOperation({ summary }),
    ApiOkResponse({ content: { 'application/pdf': { schema: { type: 'string', format: 'binary' } } } }),
  );

/** Makes PDFs one at a time, in a thread that lives only while there is work. */
@Injectable()
export class Printer implements OnApplicationShutdown {
  private worker: Worker | undefined;
  private lastInLine: Promise<unknown> = Promise.resolve();
  private idle: NodeJS.Timeout | undefined;

  constructor(private readonly billing: Billing) {}

  async print(
    workspaceId: string,
    kind: DocumentKind,
    id: string,
    customerId?: string,
  ): Promise<{ filename: string; pdf: Buffer }> {
    const document = await this.billing.read(workspaceId, (reading) =>
      documentOf(reading, kind, id, customerId),
    );
    const pdf = this.lastInLine.then(() => this.render(document));
    this.lastInLine = pdf.catch(() => this.dismiss());
    return { filename: `${kind}-${document.number}.pdf`, pdf: await pdf };
  }

  async download(
    workspaceId: string,
    kind: DocumentKind,
    id: string,
    customerId?: string,
  ): Promise<StreamableFile> {
    const { filename, pdf } = await this.print(workspaceId, kind, id, customerId);
    return new StreamableFile(pdf, {
      type: 'application/pdf',
      disposition: `attachment; filename="${filename}"`,
    });
  }

  onApplicationShutdown(): void {
    this.worker?.unref();
  }

  private async render(document: PrintedDocument): Promise<Buffer> {
    clearTimeout(this.idle);
    this.worker ??= new Worker(path.join(__dirname, 'pdf.worker.js'));
    this.worker.postMessage(document);
    const [bytes] = (await once(this.worker, 'message')) as [Uint8Array];
    this.idle = setTimeout(() => this.dismiss(), IDLE_MS).unref();
    return Buffer.from(bytes);
  }

  private dismiss(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
