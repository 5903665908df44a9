import { Choice, Count, Flag, Instant, Nested, NULLABLE, Text, Texts } from '#platform/http';
import { type Connection, isImporting, PHASES } from './connection';

export const STATUSES = ['connected', 'importing', 'error', 'disconnected'] as const;

export class SourceDone {
  @Flag('Always true') success!: true;
  @Text("The data source's id") id!: string;
}

export class ProblemView {
  @Choice(['rejected', 'warning'], 'What is rejected is missing from the figures') level!: string;
  @Text("The vendor's object, or the sheet's row") object!: string;
  @Text('Whose it is', NULLABLE) customer_id!: string | null;
  @Text('What is wrong') reason!: string;
}

class LineCounts {
  @Count('New lines') inserted!: number;
  @Count('Changed lines') updated!: number;
  @Count('Lines that were already stored') unchanged!: number;
  @Count('Lines that the vendor no longer has') deleted!: number;
}

export class Progress {
  @Choice(
    PHASES,
    '`enqueueing` fetches objects, `processing` makes records of them, and `stuck` needs you: see `error`',
  )
  phase!: string;
  @Count('Objects fetched') enqueuedCount!: number;
  @Count('Objects that records have been made of') processedCount!: number;
  @Count('Objects and lines that were rejected') failedCount!: number;
  @Count('Things that may make a figure wrong') warningCount!: number;
  @Instant('When the import began', NULLABLE) startedAt!: string | null;
  @Instant('When it last made progress', NULLABLE) lastActivityAt!: string | null;
  @Text('The list that is being fetched', NULLABLE) fetching!: string | null;
  @Text('What holds up the import or the updates', NULLABLE) error!: string | null;
  @Nested(LineCounts) lines!: LineCounts;
  @Nested([ProblemView], 'The first 20; /problems has all') problems!: ProblemView[];
  @Texts('How a spreadsheet was read') notes!: string[];
}

export class ConnectionView {
  @Flag('Whether there are credentials that the vendor has not refused') connected!: boolean;
  @Text("The data source's id", NULLABLE) data_source!: string | null;
  @Text("The vendor's id of the account, if the key may read it", NULLABLE) account_id!: string | null;
  @Text("The account's name", NULLABLE) account_name!: string | null;
  @Flag('Whether it is known to be no test account') livemode!: boolean;
  @Instant('When it was connected', NULLABLE) connected_at!: string | null;
  @Instant('When it was last brought up to date', NULLABLE) last_sync!: string | null;
  @Choice(['idle', 'syncing', 'complete', 'error'], 'How it is doing') sync_status!: string;
  @Text('What holds it up', NULLABLE) error!: string | null;
  @Count('Customers from the vendor') customers_imported!: number;
  @Count("The vendor's invoices") invoices_imported!: number;
  @Text('Stripe: where to send events', NULLABLE) webhook_url!: string | null;
  @Flag('Stripe: whether events can be verified') webhook_secret_set!: boolean;
  @Texts('What may make a figure wrong') warnings!: string[];
}

export class Connected extends ConnectionView {
  @Flag('Always true') success!: true;
  @Text("The data source's id") id!: string;
}

export function phaseOf(connection: Connection | undefined): (typeof PHASES)[number] {
  return connection?.run?.ending ?? connection?.run?.stage ?? 'idle';
}

export function statusOf(connection: Connection | undefined): (typeof STATUSES)[number] {
  if (!connection?.sealedCredentials) return 'disconnected';
  if (isImporting(connection)) return 'importing';
  return connection.error === null ? 'connected' : 'error';
}
