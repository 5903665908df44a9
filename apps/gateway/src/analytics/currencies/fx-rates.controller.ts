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
import { formatDay } from '#domain/calendar';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import type { RateSeries } from '#domain/fx';
import { ApiError, invalidRequest, type Page, PageOf, ResultOf, TakesFile } from '#platform/http';
import { RateInputError, readEcbFile, readRateRows } from '#sources/rate-files';
import { LIMITS } from '#domain/records';
import {
  FxRate,
  FxRateCriteria,
  FxRateInput,
  FxRatesDeleted,
  FxRatesQuery,
  FxRatesSaved,
} from './fx-rates.dto';
import { type StoredOrigin } from '../engine/load-rates';
import { deleteRates, listRates, MAX_STORED_RATES, saveRates } from './stored-rates';

const ONE_RATE = { $ref: getSchemaPath(FxRateInput) };

@ApiTags('Exchange rates')
@ApiExtraModels(FxRateInput)
@Controller('settings/fx-rates')
export class FxRatesController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Action('settings.read')
  @ApiOperation({ summary: 'List stored exchange rates, by pair and day' })
  @ApiOkResponse({ type: ResultOf(PageOf(FxRate)) })
  async list(
    @WorkspaceId() workspaceId: string,
    @Query() query: FxRatesQuery,
  ): Promise<{ result: Page<FxRate> }> {
    return { result: await this.database.inSnapshot(workspaceId, (tx) => listRates(tx, query)) };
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
  async set(@WorkspaceId() workspaceId: string, @Body() body: unknown): Promise<FxRatesSaved> {
    if (Array.isArray(body) && body.length > LIMITS.rowsPerRequest) {
      throw new ApiError(
        413,
        'too_many_rows',
        `A request may hold ${LIMITS.rowsPerRequest} rows, not ${body.length}. Send them in several requests.`,
      );
    }
    return this.save(workspaceId, 'manual', await orInvalidRequest(() => readRateRows(body)), []);
  }

  @Post('ecb')
  @Action('fx_rates.write')
  @HttpCode(200)
  @TakesFile()
  @ApiOperation({ summary: "Load the ECB's euro reference rates. The body is the file: ZIP, CSV or XML" })
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  @ApiOkResponse({ type: FxRatesSaved })
  async upload(@WorkspaceId() workspaceId: string, @Body() file: unknown): Promise<FxRatesSaved> {
    if (!Buffer.isBuffer(file) || file.toString('latin1', 0, 2) === '--')
      throw invalidRequest(
        'The body must be the file itself, not a form: curl --data-binary @eurofxref-hist.zip',
      );
    const { series, warnings } = await orInvalidRequest(() => readEcbFile(file));
    return this.save(workspaceId, 'ecb', series, warnings);
  }

  @Delete()
  @Action('fx_rates.delete')
  @ApiOperation({ summary: 'Delete the exchange rates that match; at least one criterion is needed' })
  @ApiOkResponse({ type: FxRatesDeleted })
  async delete(
    @WorkspaceId() workspaceId: string,
    @Query() criteria: FxRateCriteria,
  ): Promise<FxRatesDeleted> {
    if ((criteria.origin ?? criteria.from ?? criteria.to ?? criteria.date) === undefined)
      throw invalidRequest(
        'Name the rates with from, to or date in the address, or delete all with ?origin=manual',
      );
    const now = await this.clock.now();
    return {
      success: true,
      deleted: await this.database.inWorkspace(workspaceId, (tx) => deleteRates(tx, criteria, now)),
    };
  }

  private async save(
    workspaceId: string,
    origin: StoredOrigin,
    series: RateSeries[],
    warnings: string[],
  ): Promise<FxRatesSaved> {
    const now = await this.clock.now();
    const counts = await this.database.inWorkspace(workspaceId, (tx) => saveRates(tx, origin, series, now));
    const ends = series.flatMap(({ rates }) => [...rates.slice(0, 1), ...rates.slice(-1)]);
    const dates = ends.map(([day]) => formatDay(day)).sort();
    return { success: true, counts, first_date: dates[0] ?? null, last_date: dates.at(-1) ?? null, warnings };
  }
}

async function orInvalidRequest<Result>(read: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof RateInputError ? invalidRequest(`${error.message}. Nothing was stored`) : error;
  }
}
