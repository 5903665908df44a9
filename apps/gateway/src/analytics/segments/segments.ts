import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Zone } from '#domain/calendar';
import { quoted } from '#domain/records';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { invalidRequest, notFound, type Page, pageOf, type PageQuery } from '#platform/http';
import { Consistency, projectedSettings } from '#platform/read-models';
import { keepFormer } from '../engine/look-back/former-definitions';
import { loadVocabulary } from '../engine/report-runner';
import { parseFilters } from '../engine/selection/read-selection';
import type { NewSegment, SegmentChange, SegmentView, SegmentWritten } from './segments.dto';

const COLUMNS = 'id, name, description, filters, mode';

@Injectable()
export class Segments {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly consistency: Consistency,
  ) {}

  list(workspaceId: string, query: PageQuery): Promise<{ result: Page<SegmentView> }> {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const { rows, count } = await tx.page<SegmentView>(
        { select: COLUMNS, from: 'segments', orderBy: 'lower(name), id' },
        query,
      );
      return { result: pageOf(rows, count, query) };
    });
  }

  get(workspaceId: string, id: string): Promise<SegmentView> {
    return this.database.inWorkspace(workspaceId, (tx) => segmentWithId(tx, id));
  }

  async create(workspaceId: string, body: NewSegment): Promise<SegmentWritten> {
    await this.checkValues(workspaceId, body.filters);
    const segment: SegmentView = { id: randomUUID(), description: null, mode: 'filter', ...body };
    const now = await this.clock.now();
    return this.database.inWorkspace(workspaceId, (tx) => save(tx, segment, now));
  }

  async update(workspaceId: string, id: string, change: SegmentChange): Promise<SegmentWritten> {
    if (change.filters) await this.checkValues(workspaceId, change.filters);
    const now = await this.clock.now();
    return this.database.inWorkspace(workspaceId, async (tx) =>
      save(tx, { ...(await segmentWithId(tx, id, 'FOR UPDATE')), ...change }, now),
    );
  }

  async delete(workspaceId: string, id: string): Promise<SegmentWritten> {
    const now = await this.clock.now();
    return this.database.inWorkspace(workspaceId, async (tx) => {
      await segmentWithId(tx, id, 'FOR UPDATE');
      await keepFormer(tx, 'segments', [id], now);
      await tx.run('DELETE FROM segments WHERE id = $1', [id]);
      return { success: true, id };
    });
  }

  /** Refuses what a report would refuse. It waits for the reports first, so that a plan just imported is known. */
  private async checkValues(workspaceId: string, filters: Record<string, string>): Promise<void> {
    await this.consistency.caughtUp(workspaceId);
    const now = await this.clock.now();
    await this.database.inSnapshot(workspaceId, async (tx) => {
      const today = Zone.named((await projectedSettings(tx)).timezone).dayAt(now);
      parseFilters(filters, await loadVocabulary(tx, today));
    });
  }
}

async function segmentWithId(
  tx: WorkspaceTransaction,
  id: string,
  lock: 'FOR UPDATE' | '' = '',
): Promise<SegmentView> {
  const segment = await tx.row<SegmentView>(`SELECT ${COLUMNS} FROM segments WHERE id::text = $1 ${lock}`, [
    id,
  ]);
  if (!segment) throw notFound(`There is no segment ${quoted(id)}`);
  return segment;
}

async function save(
  tx: WorkspaceTransaction,
  { id, name, description, filters, mode }: SegmentView,
  now: number,
): Promise<SegmentWritten> {
  const keys = Object.keys(filters).length;
  if (mode === 'breakdown' && keys !== 1)
    throw invalidRequest(`mode breakdown needs exactly one key in filters, to split by, not ${keys}`);
  await keepFormer(tx, 'segments', [id], now);
  await tx.run(
    `INSERT INTO segments (workspace_id, id, name, description, filters, mode) VALUES ($1, $2, $3, $4, $5, $6)
     ON CONFLICT (workspace_id, id) DO UPDATE SET name = $3, description = $4, filters = $5, mode = $6`,
    [tx.workspaceId, id, name, description, JSON.stringify(filters), mode],
  );
  return { success: true, id };
}
