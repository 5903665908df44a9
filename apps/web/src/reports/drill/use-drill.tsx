import { type ReactNode, useState } from 'react';
import { Dialog } from '../../ui/dialog';

/** A dialog for the customers behind a figure, and the function that opens it. */
export function useDrill() {
  const [opened, setOpened] = useState<{ title: string; content: ReactNode } | null>(null);
  const dialog = opened && (
    <Dialog wide title={opened.title} onClose={() => setOpened(null)}>
      <div className="stack">{opened.content}</div>
    </Dialog>
  );
  return [dialog, (title: string, content: ReactNode) => setOpened({ title, content })] as const;
}
