import { type ReactNode, useState } from 'react';
import { formatInstant } from '../../format/dates';
import { Dialog } from '../../ui/dialog';
import { Notice } from '../../ui/notice';
import { useView } from '../view';

/** A dialog for the customers behind a figure, and the function that opens it. */
export function useDrill() {
  const [opened, setOpened] = useState<{ title: string; content: ReactNode; knownAt?: string } | null>(null);
  const { knownAt } = useView();
  // The browser's Back button can change the instant under an open list.
  const dialog = opened && opened.knownAt === knownAt && (
    <Dialog wide title={opened.title} onClose={() => setOpened(null)}>
      <div className="stack">
        {knownAt && <Notice tone="past">As known on {formatInstant(knownAt)}</Notice>}
        {opened.content}
      </div>
    </Dialog>
  );
  return [dialog, (title: string, content: ReactNode) => setOpened({ title, content, knownAt })] as const;
}
