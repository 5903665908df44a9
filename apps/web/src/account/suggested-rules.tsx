import { api } from '../api/client';
import { useRead } from '../api/reads';
import { EffectOf } from '../audit/rule-preview';
import { Action } from '../forms/action';
import { useSession } from '../session/session';
import { prose } from '../tables/columns';
import { Rows } from '../tables/table';
import { DetailsButton } from '../ui/details-button';
import { Card } from '../ui/layout';
import { RESTATES } from './edit-rules';
import { inWords, LABELS, SETTING_NAMES, type SettingName, type Settings } from './rule-wording';

/** An upgrade changes no setting, so defaults that came after the workspace are only offered. */
export function SuggestedRules({ settings }: { settings: Settings }) {
  const canPreview = useSession().can('reports.read');
  const suggested = useRead('/settings/suggestions').data?.settings ?? {};
  const names = SETTING_NAMES.filter((name) => name in suggested);
  if (names.length === 0) return null;
  const effect = canPreview && <EffectOf changes={suggested} />;
  return (
    <Card
      title="New defaults"
      note="New workspaces start with these rules. This one keeps its own until you change them."
      actions={
        <>
          {effect && (
            <DetailsButton label="Preview" title="What the new defaults would change">
              {effect}
            </DetailsButton>
          )}
          <Action
            needs="settings.write"
            label="Apply"
            title="Apply the new defaults"
            warning={RESTATES}
            run={() => api.POST('/settings', { body: suggested })}
            done="Rules saved"
          >
            {effect}
          </Action>
        </>
      }
    >
      <Rows<SettingName>
        name="New defaults"
        rows={names}
        columns={[
          prose('Rule', (name) => LABELS[name]),
          prose('Now', (name) => inWords(settings)[name]),
          prose('New default', (name) => inWords(suggested)[name]),
        ]}
      />
    </Card>
  );
}
