import type { WorkspaceTransaction } from '#platform/database';

export const FREQUENCIES = ['daily', 'weekly', 'monthly'] as const;
export type Frequency = (typeof FREQUENCIES)[number];

export interface Preferences {
  /** Which digests are mailed. */
  digests: Frequency[];
  /** The one that `email.enabled` switches on. */
  frequency: Frequency;
  recipients: string[];
  /** Percentages. */
  churn_threshold: number | null;
  mrr_drop_threshold: number | null;
  /** Minor units of the base currency. */
  expansion_alert_threshold: number | null;
  contraction_alert_threshold: number | null;
  notify_scheduled_churn: boolean;
  notify_failed_payment: boolean;
}

const DEFAULTS: Preferences = {
  digests: [],
  frequency: 'weekly',
  recipients: [],
  churn_threshold: null,
  mrr_drop_threshold: null,
  expansion_alert_threshold: null,
  contraction_alert_threshold: null,
  notify_scheduled_churn: false,
  notify_failed_payment: false,
};

export async function loadPreferences(tx: WorkspaceTransaction): Promise<Preferences> {
  const stored = await tx.row<{ value: Preferences }>('SELECT value FROM notification_settings');
  return { ...DEFAULTS, ...stored?.value };
}

export function savePreferences(tx: WorkspaceTransaction, preferences: Preferences): Promise<void> {
  return tx.run(
    `INSERT INTO notification_settings (workspace_id, value) VALUES ($1, $2)
     ON CONFLICT (workspace_id) DO UPDATE SET value = $2`,
    [tx.workspaceId, JSON.stringify(preferences)],
  );
}

/** Those that the settings name, else the owners. */
export async function notificationRecipients(tx: WorkspaceTransaction): Promise<string[]> {
  const { recipients } = await loadPreferences(tx);
  if (recipients.length > 0) return recipients;
  const owners = await tx.rows<{ email: string }>(
    `SELECT email FROM members WHERE role = 'owner' AND person_id IS NOT NULL ORDER BY email`,
  );
  return owners.map(({ email }) => email);
}
