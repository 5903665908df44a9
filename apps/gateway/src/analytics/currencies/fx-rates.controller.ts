import { Body, Controller, Delete, Get, HttpCode, Post, Query } from '@nestjs/common';
import {
  ApiBody,
  ApiConsumes,
  ApiExtraModels,
  ApiOkResponse,
  ApiOperation,
  ApiTags,
  getSchemaPath,
} from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { type Page, PageOf, ResultOf, TakesFile } from '#platform/http';
import { LIMITS } from '#domain/records';
import { FxRates } from './fx-rates';
import {
  FxRate,
  FxRateCriteria,
  FxRateInput,
  FxRatesDeleted,
  FxRatesQuery,
  FxRatesSaved,
} from './fx-rates.dto';
import { MAX_STORED_RATES } from './stored-rates';

const ONE_RATE = { $ref: getSchemaPath(FxRateInput) };

@ApiTags('Exchange rates')
@ApiExtraModels(FxRateInput)
@Controller('settings/fx-rates')
export class FxRatesController {
  constructor(private readonly rates: FxRates) {}

  @Get()
  @Action('settings.read')
  @ApiOperation({ summary: 'List stored exchange rates, by pair and day' })
  @ApiOkResponse({ type: ResultOf(PageOf(FxRate)) })
  list(@WorkspaceId() workspaceId: string, @Query() query: FxRatesQuery): Promise<{ result: Page<FxRate> }> {
    return this.rates.list(workspaceId, query);
  }

  @Post()
  @Action('fx_rates.write')
  @HttpCode(200)
  @ApiOperation({
    summary: "Set your own exchange rates, which win over the ECB's",
    description: `If one row is refused, none is stored. A workspace may hold ${MAX_STORED_RATES.manual} such rates.`,
  })
  @ApiBody({
    schema: { oneOf: [{ type: 'array', items: ONE_RATE, maxItems: LIMITS.rowsPerRequest }, ONE_RATE] },
  })
  @ApiOkResponse({ type: FxRatesSaved })
  set(@WorkspaceId() workspaceId: string, @Body() body: unknown): Promise<FxRatesSaved> {
    return this.rates.setManual(workspaceId, body);
  }

  @Post('ecb')
  @Action('fx_rates.write')
  @HttpCode(200)
  @TakesFile()
  @ApiOperation({ summary: "Load the ECB's euro reference rates. The body is the file: ZIP, CSV or XML" })
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  @ApiOkResponse({ type: FxRatesSaved })
  upload(@WorkspaceId() workspaceId: string, @Body() file: unknown): Promise<FxRatesSaved> {
    return this.rates.loadEcbFile(workspaceId, file);
  }

  @Delete()
  @Action('fx_rates.delete')
  @ApiOperation({ summary: 'Delete the exchange rates that match; at least one criterion is needed' })
  @ApiOkResponse({ type: FxRatesDeleted })
  delete(@WorkspaceId() workspaceId: string, @Query() criteria: FxRateCriteria): Promise<FxRatesDeleted> {
    return this.rates.delete(workspaceId, criteria);
  }
}
