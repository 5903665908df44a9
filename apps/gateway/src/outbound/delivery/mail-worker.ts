import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { Inject, Injectable } from '@nestjs/common';
import type { SendMailOptions } from 'nodemailer';
import { Clock } from '#platform/clock';
import { CONFIG, type Config } from '#platform/config';
import { Database } from '#platform/database';
import { requestTypes } from '#platform/http';
import { type DueJob, JobRunner, schedule } from '#platform/jobs';
import { type Mail, mailJob } from '#platform/outbox';
import { Secrets } from '#platform/secrets';
import { messageOf } from '#domain/errors';
import { counter, logger } from '#platform/telemetry';
import { notificationRecipients } from '../notifications/preferences';
import { waitAfter } from './backoff';

const SMTP_TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 15_000, socketTimeout: 20_000 };

const mailsHandled = counter('mails', 'Attempts to send a mail', ['outcome']);

interface StoredMail {
  content: string;
  is_sealed: boolean;
  failures: number;
}

/** Sends stored mail over SMTP, or writes it to the data directory. */
@Injectable()
export class MailWorker {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly secrets: Secrets,
    @Inject(CONFIG) private readonly config: Config,
    runner: JobRunner,
  ) {
    runner.serve('mail', { lanes: 8, lanesPerWorkspace: 1, run: (job) => this.run(job) });
  }

  private async run({ workspaceId, subject: id }: DueJob): Promise<void> {
    const stored = await this.database.inWorkspace(workspaceId, (tx) =>
      tx.row<StoredMail>('SELECT * FROM mails WHERE id = $1', [id]),
    );
    if (!stored) return;
    const waitMs = await this.send(id, stored).then(
      () => null,
      (error: unknown) => {
        const wait = waitAfter(stored.failures + 1);
        mailsHandled.inc({ outcome: 'failed' });
        // The server's own words can quote a recipient.
        const cause = messageOf(error).replace(/\S+@\S+/g, '(an address)');
        logger.warn(
          { workspace: workspaceId, mail: id, cause, givenUp: wait === null },
          'A mail could not be sent',
        );
        return wait;
      },
    );
    const now = await this.clock.now();
    await this.database.inWorkspace(workspaceId, async (tx) => {
      if (waitMs === null) return tx.run('DELETE FROM mails WHERE id = $1', [id]);
      await tx.run('UPDATE mails SET failures = failures + 1 WHERE id = $1', [id]);
      await schedule(tx, mailJob(id, now + waitMs));
    });
  }

  private async send(id: string, { content, is_sealed }: StoredMail): Promise<void> {
    const mail = JSON.parse(is_sealed ? this.secrets.unseal(content, id) : content) as Mail;
    const to = Array.isArray(mail.to)
      ? mail.to.filter(requestTypes.isMailAddress)
      : await this.database.inWorkspace(mail.to.workspaceId, notificationRecipients);
    if (to.length === 0)
      return logger.info({ mail: id }, 'A mail was dropped: there is nobody to send it to');

    const { createTransport } = await import('nodemailer');
    const { smtpUrl, mailFrom, dataDir } = this.config;
    const message = messageFor(id, mail, to, mailFrom);
    if (smtpUrl !== null) await createTransport({ url: smtpUrl, ...SMTP_TIMEOUTS }).sendMail(message);
    else {
      const built = await createTransport({ streamTransport: true, buffer: true }).sendMail(message);
      const file = path.join(dataDir, 'mail', `${new Date().toISOString().replace(/[:.]/g, '-')}-${id}`);
      await mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
      await writeFile(`${file}.eml`, built.message, { mode: 0o600 });
      // A mail's encoding breaks long lines, and so its links.
      await writeFile(`${file}.txt`, `To: ${to.join(', ')}\nSubject: ${message.subject}\n\n${mail.text}\n`, {
        mode: 0o600,
      });
      logger.warn(
        { file: `${file}.txt` },
        'No SMTP server is set (SMTP_URL), so a mail was written to a file',
      );
    }
    mailsHandled.inc({ outcome: smtpUrl === null ? 'written' : 'sent' });
  }
}

function messageFor(
  id: string,
  { subject, text, onBehalfOf, attachments }: Mail,
  to: string[],
  from: string,
): SendMailOptions {
  const address = /<([^<>]+)>/.exec(from)?.[1] ?? from;
  const oneLine = (words: string): string => words.replace(/[\s\p{Cc}]+/gu, ' ');
  return {
    // The same on a repeat, so that mail programs can drop it.
    messageId: `<${id}@${address.split('@').at(-1)}>`,
    from: onBehalfOf ? { name: oneLine(onBehalfOf.name), address } : from,
    replyTo: onBehalfOf?.email ?? undefined,
    to,
    subject: oneLine(subject),
    text,
    attachments: attachments?.map(({ filename, base64 }) => ({
      filename,
      content: Buffer.from(base64, 'base64'),
    })),
  };
}
