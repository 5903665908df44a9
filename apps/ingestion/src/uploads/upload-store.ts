import { Injectable } from '@nestjs/common';
import { Database } from '#platform/database';
import { ApiError } from '#platform/http';
import { LogWriter, type Write } from '#platform/log';
import type { SourceAddress } from '../connectors/links';
import { loadUpload, readPart, saveUpload, type Upload } from './upload';

export type UploadAddress = SourceAddress & { uploadId: string };

export class UploadGone extends ApiError {
  constructor() {
    super(409, 'upload_ended', 'The upload was aborted, or another has taken its place');
  }
}

@Injectable()
export class UploadStore {
  constructor(
    private readonly database: Database,
    private readonly log: LogWriter,
  ) {}

  load({ workspaceId, sourceId }: SourceAddress): Promise<Upload | undefined> {
    return this.database.inWorkspace(workspaceId, (tx) => loadUpload(tx, sourceId));
  }

  /** Changes an upload that has not ended, and saves it. */
  change(
    address: UploadAddress,
    work: (upload: Upload, write: Write) => Promise<void> | void,
  ): Promise<void> {
    return this.log.write(address.workspaceId, async (write) => {
      const upload = await loadUpload(write.tx, address.sourceId);
      if (upload?.view.id !== address.uploadId || ['done', 'stuck', 'aborted'].includes(upload.view.phase))
        throw new UploadGone();
      await work(upload, write);
      upload.view.updated_at = write.now.toISOString();
      await saveUpload(write.tx, upload);
    });
  }

  /** It holds no connection while its reader is slow. */
  async *parts(
    { workspaceId, sourceId, uploadId }: UploadAddress,
    kind: 'file' | 'rejected',
  ): AsyncGenerator<Buffer> {
    for (let place = 0; ; place++) {
      const bytes = await this.database.inSnapshot(workspaceId, async (tx) => {
        if ((await loadUpload(tx, sourceId))?.view.id !== uploadId) throw new UploadGone();
        return readPart(tx, sourceId, kind, place);
      });
      if (!bytes) return;
      yield bytes;
    }
  }
}
