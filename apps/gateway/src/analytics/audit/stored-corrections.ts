import { Injectable } from '@nestjs/common';
import { correctionMade, correctionUndone } from '#domain/events';
import { type Correction, quoted } from '#domain/records';
import type { Caller } from '#platform/access';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { conflict, notFound, pageOf } from '#platform/http';
import { copiesOfLines, LogWriter } from '#platform/log';
import { Consistency } from '#platform/read-models';
import { randomId } from '#platform/secrets';
import { basisAt } from '../engine/look-back/basis';
import { termsOf } from './correction-terms';
import {
  CORRECTION_COLUMNS,
  type CorrectionRow,
  type CorrectionsQuery,
  correctionView,
  type CorrectionView,
  type NewCorrection,
} from './corrections.dto';

const MAX_IN_FORCE = 10_000;

@Injectable()
export class StoredCorrections {
  constructor(
    private readonly database: Database,
    private readonly log: LogWriter,
    private readonly consistency: Consistency,
  ) {}

  list(workspaceId: string, query: CorrectionsQuery) {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const { rows, count } = await tx.page<CorrectionRow>(
        {
          select: CORRECTION_COLUMNS,
          from: `corrections WHERE ($1::text IS NULL OR $1 IN (customer_id, into_customer_id)) AND ($2::text IS NULL OR ($2 = 'active') = (undone_at IS NULL))`,
          orderBy: 'number DESC',
          parameters: [query.customer_id ?? null, query.status ?? null],
        },
        query,
      );
      return { result: pageOf(rows.map(correctionView), count, query) };
    });
  }

  get(workspaceId: string, id: string): Promise<CorrectionView> {
    return this.database.inWorkspace(workspaceId, (tx) => correctionWithId(tx, id));
  }

  async make(workspaceId: string, actor: Caller['actor'], asked: NewCorrection): Promise<CorrectionView> {
    await this.consistency.caughtUp(workspaceId);
    return this.log.write(workspaceId, async ({ tx, now, emit }) => {
      const basis = await basisAt(tx, Infinity, now.getTime());
      if (basis.corrections.all.length >= MAX_IN_FORCE)
        throw conflict(`A workspace may have ${MAX_IN_FORCE} corrections in force`);
      const author = { type: actor.type, id: actor.id };
      const correction: Correction = {
        id: randomId('cor'),
        ...(await termsOf(tx, basis, asked)),
        reason: asked.reason,
        author,
      };
      const hostId = correction.type === 'merge' ? correction.into_customer_id : null;
      await tx.run(
        `INSERT INTO corrections (workspace_id, number, id, source_id, customer_id, into_customer_id, correction, author_name, created_at)
         SELECT $1, coalesce(max(number), 0) + 1, $2, $3, $4, $5, $6, $7, $8 FROM corrections`,
        [
          workspaceId,
          correction.id,
          correction.data_source,
          correction.customer_id,
          hostId,
          JSON.stringify(correction),
          actor.name,
          now,
        ],
      );
      if (hostId !== null) (await copiesOfLines(tx, correction, hostId)).forEach(emit);
      emit(correctionMade(correction));
      return correctionWithId(tx, correction.id);
    });
  }

  undo(workspaceId: string, actor: Caller['actor'], id: string, reason?: string): Promise<CorrectionView> {
    return this.log.write(workspaceId, async ({ tx, now, emit }) => {
      if ((await correctionWithId(tx, id)).undone_at)
        throw conflict('The correction has been undone already');
      await tx.run('UPDATE corrections SET undone_at = $2, undone_by = $3, undo_reason = $4 WHERE id = $1', [
        id,
        now,
        JSON.stringify(actor),
        reason ?? null,
      ]);
      emit(correctionUndone({ id, author: { type: actor.type, id: actor.id }, reason: reason ?? null }));
      return correctionWithId(tx, id);
    });
  }
}

async function correctionWithId(tx: WorkspaceTransaction, id: string): Promise<CorrectionView> {
  const row = await tx.row<CorrectionRow>(`SELECT ${CORRECTION_COLUMNS} FROM corrections WHERE id = $1`, [
    id,
  ]);
  if (!row) throw notFound(`There is no correction ${quoted(id)}`);
  return correctionView(row);
}
