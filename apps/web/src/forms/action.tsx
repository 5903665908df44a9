import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { noteWrite } from '../api/client';
import { listing, useWholeList } from '../api/listing';
import { refreshReads } from '../api/reads';
import type { Permission } from '../api/schema';
import { useSession } from '../session/session';
import { Dialog } from '../ui/dialog';
import { toast } from '../ui/toasts';
import { Form } from './form';
import { FormValues } from './form-values';

interface ActionProps<Result> {
  /** Without it, there is no button. */
  needs: Permission;
  label: string;
  /** Says what it acts on. It heads the dialog, and names the button for screen readers. */
  title?: string;
  /** What cannot be undone. With it, the action asks first even if its permission is not dangerous. */
  warning?: string;
  run: (form: FormValues) => Promise<Result>;
  /** What to say afterwards. */
  done?: string;
  /** Shown instead, until it is dismissed: a secret, say. */
  reveal?: (result: Result) => ReactNode;
  /** The routes whose answers it changes, by their start. All by default. */
  changes?: string;
  primary?: boolean;
  /** Its fields. */
  children?: ReactNode;
}

/** Until the catalogue has come, everything counts as dangerous. */
function useIsDangerous(permission: Permission): boolean {
  const { data } = useWholeList(listing('/account/permissions'));
  return data?.rows.find(({ name }) => name === permission)?.dangerous ?? true;
}

/** Every write goes through this, so each follows the caller's permissions and asks first if it is dangerous. */
export function Action<Result>(props: ActionProps<Result>) {
  return useSession().can(props.needs) ? <AllowedAction {...props} /> : null;
}

function AllowedAction<Result>(props: ActionProps<Result>) {
  const { needs, label, title = label, warning, run, done, reveal, changes, primary, children } = props;
  const [isOpen, setOpen] = useState(false);
  const [revealed, setRevealed] = useState<ReactNode>(null);
  const isDangerous = useIsDangerous(needs) || warning !== undefined;

  async function perform(form: FormValues) {
    const result = await run(form);
    noteWrite();
    // A refresh may remove this button, and with it a secret that is shown only once.
    if (reveal) setRevealed(reveal(result));
    else void refreshReads(changes);
    setOpen(false);
    if (done) toast(done);
  }
  function dismiss() {
    setRevealed(null);
    void refreshReads(changes);
  }
  const atOnce = useMutation({
    mutationFn: perform,
    onError: (error) => toast(error.message, 'error'),
    networkMode: 'always',
  });
  function press() {
    if (children || isDangerous) setOpen(true);
    else if (!atOnce.isPending) atOnce.mutate(new FormValues());
  }

  return (
    <>
      <button
        type="button"
        className={primary ? 'button primary' : 'button'}
        data-needs={needs}
        aria-label={title.includes(label) ? title : `${label}: ${title}`}
        aria-busy={atOnce.isPending}
        onClick={press}
      >
        {label}
      </button>
      {isOpen && (
        <Dialog title={title} onClose={() => setOpen(false)}>
          <Form
            submitLabel={children && label === 'Edit' ? 'Save' : label}
            dangerous={warning !== undefined}
            onSubmit={perform}
            onCancel={() => setOpen(false)}
          >
            {warning ? <p>{warning}</p> : !children && <p>Do you want to go ahead?</p>}
            {children}
          </Form>
        </Dialog>
      )}
      {revealed && (
        <Dialog title={title} onClose={dismiss}>
          <div className="stack">{revealed}</div>
        </Dialog>
      )}
    </>
  );
}
