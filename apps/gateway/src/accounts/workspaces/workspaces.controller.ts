import { randomUUID } from 'node:crypto';
import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, issueKey, Who, workspaceEntity } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import {
  Answers,
  Choice,
  Field,
  Instant,
  NULLABLE,
  pageOf,
  PageOf,
  PageQuery,
  REQUIRED,
  requestTypes,
  ResultOf,
  Text,
} from '#platform/http';
import { DEFAULT_PACKAGE, Quotas } from '#platform/quotas';
import { fieldTypes } from '#domain/records';
import { Invitations } from './invitations';

class NewWorkspace {
  @Field(fieldTypes.label, "The company's name", REQUIRED) name!: string;
  @Field(requestTypes.email, 'Who is invited as its owner') owner_email?: string;
  @Field(requestTypes.code, `A base package of the operator's workspace; ${DEFAULT_PACKAGE} by default`)
  package: string = DEFAULT_PACKAGE;
}

class WorkspaceView {
  @Text('What X-Workspace-ID takes') id!: string;
  @Text('Its name') name!: string;
  @Choice(['operator', 'demo'], 'Set on the two that Runrate makes itself', NULLABLE) purpose!: string | null;
  @Instant('When it was made') created_at!: Date;
}

class WorkspaceWithKey extends WorkspaceView {
  @Text("An owner's key to it, shown this once") api_key!: string;
}

@ApiTags('Operations')
@Controller('workspaces')
export class WorkspacesController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly invitations: Invitations,
    private readonly quotas: Quotas,
  ) {}

  @Get()
  @Action('workspaces.read')
  @Answers('List all workspaces, oldest first', ResultOf(PageOf(WorkspaceView)))
  async list(@Query() query: PageQuery) {
    const { rows, count } = await this.database.asScheduler((tx) =>
      tx.page<WorkspaceView>(
        { select: 'id, name, purpose, created_at', from: 'workspaces', orderBy: 'created_at, name, id' },
        query,
      ),
    );
    return { result: pageOf(rows, count, query) };
  }

  @Post()
  @Action('workspaces.create')
  @Answers('Create a workspace', WorkspaceWithKey, 201)
  async create(
    @Who() { actor }: Caller,
    @Body() { name, owner_email, package: packageCode }: NewWorkspace,
  ): Promise<WorkspaceWithKey> {
    const now = new Date(await this.clock.now());
    const workspace = { id: randomUUID(), name, purpose: null, created_at: now };
    // First, so that a crash in between cannot leave a workspace without its limits.
    await this.quotas.enrol(workspace.id, packageCode, actor.id);
    return this.database.inWorkspace(workspace.id, async (tx) => {
      await tx.manager.insert(workspaceEntity, workspace);
      const { key } = await issueKey(tx, { name: 'First key', role: 'owner', created_by: actor.id }, now);
      if (owner_email)
        await this.invitations.invite(tx, { email: owner_email, role: 'owner', permissions: [] }, now);
      return { ...workspace, api_key: key };
    });
  }
}
