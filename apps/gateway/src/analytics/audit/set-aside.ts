import { Injectable } from '@nestjs/common';
import { Database } from '#platform/database';
import { type Page, pageOf, type PageQuery } from '#platform/http';
import { listSetAside, type SetAsideItem } from '#platform/read-models';

@Injectable()
export class SetAsideItems {
  constructor(private readonly database: Database) {}

  list(workspaceId: string, query: PageQuery): Promise<{ result: Page<SetAsideItem> }> {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const { items, count } = await listSetAside(tx, query);
      return { result: pageOf(items, count, query) };
    });
  }
}
