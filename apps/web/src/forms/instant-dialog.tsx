import { localTime } from '../format/dates';
import { Dialog } from '../ui/dialog';
import { TextField } from './fields';
import { Form } from './form';
import type { FormValues } from './form-values';

interface InstantDialogProps {
  title: string;
  note: string;
  initial: string | undefined;
  onChoose: (instant: string) => void;
  onClose: () => void;
}

export function InstantDialog({ title, note, initial, onChoose, onClose }: InstantDialogProps) {
  function choose(form: FormValues) {
    onChoose(form.instant('instant') ?? '');
    onClose();
  }
  return (
    <Dialog title={title} onClose={onClose}>
      <Form submitLabel="Apply" onSubmit={choose}>
        <p>{note}</p>
        <TextField
          label="Date and time"
          name="instant"
          type="datetime-local"
          initial={initial && localTime(initial)}
          hint={`In your time zone, ${Intl.DateTimeFormat().resolvedOptions().timeZone}`}
          required
        />
      </Form>
    </Dialog>
  );
}
