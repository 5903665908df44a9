import { Body, Controller, Get, Put, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Action, Provenance, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { SellerSettingsChange, SellerSettingsView } from './settings.dto';
import { BillingSettingsService } from './settings.service';

@ApiTags('Billing')
@Controller('api/v1/settings')
export class BillingSettingsController {
  constructor(
    private readonly settings: BillingSettingsService,
    private readonly provenance: Provenance,
  ) {}

  @Get()
  @Action('billing_settings.read')
  @Answers('The seller, tax and providers', SellerSettingsView)
  get(@WorkspaceId() workspaceId: string, @Req() request: FastifyRequest): Promise<SellerSettingsView> {
    return this.settings.get(workspaceId, this.provenance.publicUrl(request) ?? '');
  }

  @Put()
  @Action('billing_settings.write')
  @Answers('Change some of them. Drafts that waited for tax are tried again', SellerSettingsView)
  change(
    @WorkspaceId() workspaceId: string,
    @Req() request: FastifyRequest,
    @Body() change: SellerSettingsChange,
  ) {
    return this.settings.change(workspaceId, change, this.provenance.publicUrl(request) ?? '');
  }
}
