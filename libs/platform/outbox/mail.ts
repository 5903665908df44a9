import { randomUUID } from 'node:crypto';
import type { WorkspaceTransaction } from '#platform/database';
import { type Job, schedule } from '#platform/jobs';
import type { Secrets } from '#platform/secrets';

/** Plain text, so that nothing a user wrote can become markup. */
export interface Mail {
  /** Addresses, or whoever gets a workspace's notifications when the mail is sent. */
  to: string[] | { workspaceId: string };
  subject: string;
  text: string;
  /** Whose name it is sent in, and who gets the replies. */
  onBehalfOf?: { name: string; email: string | null };
  attachments?: { filename: string; base64: string }[];
}

export function mailJob(id: string, dueAtMs: number): Job {
  return { queue: 'mail', kind: 'send', subject: id, lane: 'mail', dueAtMs };
}

/** It is sent once the transaction commits. Give `secrets` if it holds a link that lets its reader in. */
export async function queueMail(
  tx: WorkspaceTransaction,
  mail: Mail,
  nowMs: number,
  secrets?: Secrets,
): Promise<void> {
  const id = randomUUID();
  const json = JSON.stringify(mail);
  await tx.run('INSERT INTO mails (workspace_id, id, content, is_sealed) VALUES ($1, $2, $3, $4)', [
    tx.workspaceId,
    id,
    secrets?.seal(json, id) ?? json,
    secrets !== undefined,
  ]);
  await schedule(tx, mailJob(id, nowMs));
}

/** An event in words. */
export interface Notice {
  title: string;
  lines: string[];
}

/** To whoever gets the workspace's notifications. */
export async function mailNotice(
  tx: WorkspaceTransaction,
  { title, lines }: Notice,
  nowMs: number,
): Promise<void> {
  const { name } = await tx.one<{ name: string }>('SELECT name FROM workspaces');
  const mail = {
    to: { workspaceId: tx.workspaceId },
    subject: `${name}: ${title}`,
    text: [title, '', ...lines].join('\n'),
  };
  await queueMail(tx, mail, nowMs);
}
