import { Injectable } from '@nestjs/common';
import { type Actor, Workspaces } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';

export interface Profile {
  first_name?: string | null;
  last_name?: string | null;
  locale?: string | null;
  timezone?: string | null;
}

export interface Person {
  id: string;
  email: string;
  password_hash: string;
  profile: Profile;
  /** They have followed a link that was mailed to them. */
  is_verified: boolean;
  last_login: Date | null;
}

export function actorOf({ id, email }: Person): Actor {
  return { type: 'person', id, name: email };
}

export function personWith(tx: WorkspaceTransaction, column: 'id' | 'email', value: string) {
  return tx.row<Person>(`SELECT * FROM people WHERE ${column} = $1`, [value]);
}

/** People span workspaces, so they are kept in the operator's. */
@Injectable()
export class People {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly workspaces: Workspaces,
  ) {}

  async transact<Result>(work: (tx: WorkspaceTransaction, now: Date) => Promise<Result>): Promise<Result> {
    const now = new Date(await this.clock.now());
    return this.database.inWorkspace(await this.workspaces.operatorId(), (tx) => work(tx, now));
  }
}
