import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who } from '#platform/access';
import { Answers, PageOf, PageQuery, ResultOf } from '#platform/http';
import { WorkspaceDirectory } from './workspace-directory';
import { NewWorkspace, WorkspaceView, WorkspaceWithKey } from './workspaces.dto';

@ApiTags('Operations')
@Controller('workspaces')
export class WorkspacesController {
  constructor(private readonly directory: WorkspaceDirectory) {}

  @Get()
  @Action('workspaces.read')
  @Answers('List all workspaces, oldest first', ResultOf(PageOf(WorkspaceView)))
  async list(@Query() query: PageQuery) {
    return { result: await this.directory.list(query) };
  }

  @Post()
  @Action('workspaces.create')
  @Answers('Create a workspace', WorkspaceWithKey, 201)
  create(@Who() caller: Caller, @Body() body: NewWorkspace): Promise<WorkspaceWithKey> {
    return this.directory.create(caller, body);
  }
}
