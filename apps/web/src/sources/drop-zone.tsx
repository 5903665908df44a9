import { FileUp } from 'lucide-react';
import { type DragEvent, useState } from 'react';

export function DropZone({ onFile }: { onFile: (file: File) => void }) {
  const [isOver, setOver] = useState(false);
  const [hadSeveral, setHadSeveral] = useState(false);
  function hover(event: DragEvent) {
    event.preventDefault();
    setOver(true);
  }
  function take(files: FileList | null) {
    const [file, ...others] = files ?? [];
    setHadSeveral(others.length > 0);
    if (file && others.length === 0) onFile(file);
  }
  function drop(event: DragEvent) {
    event.preventDefault();
    setOver(false);
    take(event.dataTransfer.files);
  }
  return (
    <label
      className="drop-zone"
      data-over={isOver}
      onDragOver={hover}
      onDragLeave={() => setOver(false)}
      onDrop={drop}
    >
      <FileUp />
      <strong>Drop a file here, or choose one</strong>
      <span className="note">
        CSV, Excel or JSON: invoices, subscriptions, customers or plans. Exports of Stripe and ChartMogul work
        as they are.
      </span>
      {hadSeveral && (
        <span role="alert" className="bad">
          One file at a time, please.
        </span>
      )}
      <input type="file" className="unseen" onChange={({ target }) => take(target.files)} />
    </label>
  );
}
