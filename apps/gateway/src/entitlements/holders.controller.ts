import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, ActorId, WorkspaceId } from '#platform/access';
import { Answers, Done, done, PageOf, PageQuery, ResultOf } from '#platform/http';
import { Contact, HolderView, NewNamespace } from './customers-and-namespaces.dto';
import { Holders } from './holders.service';

@ApiTags('Entitlements')
@Controller('api/entitlements')
export class HoldersController {
  constructor(private readonly holders: Holders) {}

  @Get('customers/:id')
  @Action('entitlements.read')
  @Answers("A customer's standing", HolderView)
  customer(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<HolderView> {
    return this.holders.customer(workspaceId, id);
  }

  @Put('customers/:id')
  @Action('entitlements.grant')
  @Answers("Set where a customer's usage alerts go", HolderView)
  setContact(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
    @Body() fields: Contact,
  ) {
    return this.holders.setContact(workspaceId, actorId, id, fields);
  }

  @Post('customers/:id/suspend')
  @Action('entitlements.revoke')
  @Answers('Suspend all that a customer and their namespaces have', HolderView)
  suspend(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Param('id') id: string) {
    return this.holders.suspend(workspaceId, actorId, id);
  }

  @Post('customers/:id/reactivate')
  @Action('entitlements.grant')
  @Answers("End a customer's suspension", HolderView)
  reactivate(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Param('id') id: string) {
    return this.holders.reactivate(workspaceId, actorId, id);
  }

  @Get('namespaces')
  @Action('entitlements.read')
  @Answers('List namespaces', ResultOf(PageOf(HolderView)))
  async namespaces(@WorkspaceId() workspaceId: string, @Query() query: PageQuery) {
    return { result: await this.holders.namespaces(workspaceId, query) };
  }

  @Get('namespaces/:id')
  @Action('entitlements.read')
  @Answers('Get a namespace', HolderView)
  namespace(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<HolderView> {
    return this.holders.namespace(workspaceId, id);
  }

  @Post('namespaces')
  @Action('entitlements.grant')
  @Answers('Create a namespace, or change the fields given', HolderView, 201)
  saveNamespace(@WorkspaceId() workspaceId: string, @ActorId() actorId: string, @Body() body: NewNamespace) {
    return this.holders.saveNamespace(workspaceId, actorId, body);
  }

  @Delete('namespaces/:id')
  @Action('entitlements.revoke')
  @Answers('Delete a namespace that has no package', Done)
  async deleteNamespace(
    @WorkspaceId() workspaceId: string,
    @ActorId() actorId: string,
    @Param('id') id: string,
  ) {
    await this.holders.deleteNamespace(workspaceId, actorId, id);
    return done('The namespace is deleted');
  }
}
