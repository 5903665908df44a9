import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { Public } from '#platform/access';
import { Choice, unavailable } from '#platform/http';
import { logger } from '#platform/telemetry';
import { type Probe, Probes } from './probes';

class Health {
  @Choice(['ok'], 'Anything else is an error response') status!: 'ok';
}

@ApiTags('Operations')
@Public()
@Controller('health')
export class HealthController {
  constructor(private readonly checks: Probes) {}

  @Get('live')
  @ApiOperation({ summary: '200 while the process works' })
  @ApiOkResponse({ type: Health })
  live(): Health {
    return { status: 'ok' };
  }

  @Get('ready')
  @ApiOperation({ summary: '200 once requests can be served' })
  @ApiOkResponse({ type: Health })
  ready(): Promise<Health> {
    return this.require(({ gatesReadiness }) => gatesReadiness);
  }

  @Get()
  @ApiOperation({ summary: '200 if every part of this process works, its Kafka consumer included' })
  @ApiOkResponse({ type: Health })
  everything(): Promise<Health> {
    return this.require(() => true);
  }

  private async require(matters: (check: Probe) => boolean): Promise<Health> {
    const failed = (await this.checks.run(matters)).filter(({ fault }) => fault !== null);
    if (failed.length === 0) return this.live();
    // The causes name hosts and users, and this route is public.
    for (const { name, fault } of failed) logger.warn({ check: name, fault }, 'A health check failed');
    throw unavailable(
      'unhealthy',
      `Not working: ${failed.map(({ name }) => name).join(', ')}. The log has the cause.`,
      1,
    );
  }
}
