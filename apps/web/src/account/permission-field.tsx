import { listing, useWholeList } from '../api/listing';
import { CheckField, SelectField } from '../forms/fields';
import { useSession } from '../session/session';
import { Loaded } from '../ui/loaded';

interface PermissionFieldProps {
  label: string;
  initial?: string[];
  isOpen?: boolean;
}

/** Nobody can grant what they lack, so that is not offered. Patterns such as reports.* are kept as they are. */
export function PermissionField({ label, initial = [], isOpen }: PermissionFieldProps) {
  const { permissions: own } = useSession().profile;
  const catalogue = useWholeList(listing('/account/permissions'));
  const offered = (catalogue.data?.rows ?? []).filter(
    ({ name, group }) => own.includes(name) && group !== 'Profile',
  );
  const others = initial.filter((held) => !offered.some(({ name }) => name === held));
  return (
    <details open={isOpen ?? initial.length > 0}>
      <summary>{label}</summary>
      <div className="stack">
        {others.map((pattern) => (
          <CheckField key={pattern} name="permissions" value={pattern} label={pattern} initial />
        ))}
        <Loaded query={catalogue}>
          {() =>
            [...new Set(offered.map(({ group }) => group))].map((title) => (
              <fieldset key={title} className="check-group single">
                <legend>{title}</legend>
                {offered
                  .filter(({ group }) => group === title)
                  .map(({ name, description, dangerous }) => (
                    <CheckField
                      key={name}
                      name="permissions"
                      value={name}
                      label={description}
                      hint={dangerous ? `${name} · dangerous` : name}
                      initial={initial.includes(name)}
                    />
                  ))}
              </fieldset>
            ))
          }
        </Loaded>
      </div>
    </details>
  );
}

export function RoleField({ initial = 'readonly' }: { initial?: string }) {
  const { can, profile } = useSession();
  const stored = useWholeList(listing('/account/roles'), can('team.read')).data?.rows.map(({ name }) => name);
  const roles = (stored ?? ['readonly', 'admin', 'owner']).filter(
    (role) => role !== 'owner' || profile.permissions.includes('owners.manage'),
  );
  return (
    <SelectField label="Role" name="role" initial={initial} options={roles.map((role) => [role, role])} />
  );
}

/** Only an owner may change an owner, or an owner's key. */
export function useMayChange(role: string): boolean {
  return useSession().profile.permissions.includes('owners.manage') || role !== 'owner';
}
