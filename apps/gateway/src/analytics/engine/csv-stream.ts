import type { ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import { logger } from '#platform/telemetry';
import type { ReportContext } from './report-context';
import type { ReportRunner } from './report-runner';
import { csvLines } from '#platform/csv';
import { csvHeaders } from './report-csv';
import type { FilterQuery } from './report-query';
import { Turns } from './turns';

const ROWS_PER_CHUNK = 250;
const STALL_MS = 30_000;
/** A download holds a database connection at its reader's pace, so most of the pool is kept from them. */
const downloads = new Turns(4);

export const CSV_CONTENT = { 'text/csv': { schema: { type: 'string' } } };

/** The header, then the rows. */
export type CsvTable = AsyncIterable<unknown[]>;

interface CsvFile {
  name: string;
  reports: ReportRunner;
  workspaceId: string;
  query: FilterQuery;
  table(context: ReportContext): CsvTable;
  /** Called before the first byte, so that a download which is broken off is logged too. */
  logActivity(): Promise<void>;
}

class ReaderGone extends Error {}

/**
 * Sends a table from one snapshot, no faster than the client reads. An error before the first chunk gets its
 * usual answer. A later one resets the connection, so that part of a file never passes for all of it.
 */
export async function streamCsv(reply: FastifyReply, file: CsvFile): Promise<void> {
  const response = reply.raw;
  try {
    await downloads.take(async () => {
      if (response.destroyed) throw new ReaderGone();
      await file.reports.run(file.workspaceId, file.query, async (context) => {
        for await (const chunk of csvChunks(file.table(context))) {
          if (!response.headersSent) {
            await file.logActivity();
            reply.hijack().raw.writeHead(200, headersOf(file.name, context));
          }
          await write(response, chunk);
        }
        return {};
      });
    });
    response.end();
  } catch (error) {
    if (!(error instanceof ReaderGone)) {
      if (!response.headersSent) throw error;
      logger.error({ err: error }, 'An export failed part of the way through');
    }
    response.socket?.resetAndDestroy();
  }
}

function headersOf(name: string, { money, currencies, warnings }: ReportContext): Record<string, string> {
  // The headers leave before the rows are converted, so every currency is asked about now.
  for (const currency of currencies) money.knows(currency);
  // Kept alive, the connection would hold open a server that began to close meanwhile.
  return { ...csvHeaders(name, [...money.warnings(), ...warnings]), connection: 'close' };
}

async function* csvChunks(table: CsvTable): AsyncGenerator<string> {
  let rows: unknown[][] = [];
  for await (const row of table) {
    if (rows.push(row) < ROWS_PER_CHUNK) continue;
    yield csvLines(rows);
    rows = [];
  }
  if (rows.length > 0) yield csvLines(rows);
}

/** Settles once the system has taken the chunk, the client has left, or it has read nothing for too long. */
function write(response: ServerResponse, chunk: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const settle = (isSent: boolean): void => {
      clearTimeout(stall);
      response.off('close', giveUp);
      // A fast reader would otherwise keep other requests waiting until the next fetch.
      if (isSent) setImmediate(resolve);
      else reject(new ReaderGone());
    };
    const giveUp = (): void => settle(false);
    const stall = setTimeout(giveUp, STALL_MS);
    response.once('close', giveUp).write(chunk, (error) => settle(!error));
  });
}
