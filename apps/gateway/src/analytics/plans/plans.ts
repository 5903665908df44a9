import { Injectable } from '@nestjs/common';
import { Database } from '#platform/database';
import { type Page, pageOf, type PageQuery } from '#platform/http';
import type { PlanView } from './plans.dto';

@Injectable()
export class Plans {
  constructor(private readonly database: Database) {}

  list(workspaceId: string, query: PageQuery): Promise<{ result: Page<PlanView> }> {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const { rows, count } = await tx.page<PlanView>(
        {
          select: `id, source_id AS data_source, name, product_name, billing_freq, billing_freq_count, currency,
                (SELECT coalesce(json_agg(json_build_object('id', id, 'name', name) ORDER BY lower(name), id), '[]')
                 FROM plan_groups WHERE report_plans.id = ANY (plan_ids)) AS groups`,
          from: 'report_plans',
          orderBy: 'lower(name), id, source_id',
        },
        query,
      );
      return { result: pageOf(rows, count, query) };
    });
  }
}
