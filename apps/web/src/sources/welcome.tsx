import { Page } from '../ui/layout';
import { Empty } from '../ui/notice';
import { Connect } from './connect';
import { FileImport, useMayUpload } from './file-import';

export default function Welcome({ onStart }: { onStart: () => void }) {
  return (
    <Page title="Welcome to Runrate" note="Bring your billing history, and see your MRR">
      {useMayUpload() ? (
        <FileImport onStart={onStart} />
      ) : (
        <Empty>There are no customers yet. An admin can import them.</Empty>
      )}
      <Connect />
    </Page>
  );
}
