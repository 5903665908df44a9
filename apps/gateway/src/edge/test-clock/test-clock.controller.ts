import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { formatInstant, Zone } from '#domain/calendar';
import { Clock, TestClock } from '#platform/clock';
import { Answers, Field, notFound, REQUIRED } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { DueWork } from './due-work';

class ClockReading {
  @Field(fieldTypes.timestamp, 'Business time; UTC unless it says otherwise', REQUIRED) now!: string;
}

@ApiTags('Operations')
@Controller('test-clock')
export class TestClockController {
  constructor(
    private readonly clock: Clock,
    private readonly dueWork: DueWork,
  ) {}

  @Post()
  @Action('clock.set')
  @Answers('Set the frozen clock, and wait for all due work. Needs RUNRATE_TEST_CLOCK', ClockReading)
  async set(@WorkspaceId() operatorId: string, @Body() { now }: ClockReading): Promise<ClockReading> {
    const { clock } = this;
    if (!(clock instanceof TestClock))
      throw notFound('There is no test clock: RUNRATE_TEST_CLOCK is not set');
    const instant = Zone.UTC.instantOf(now);
    await this.dueWork.advanceTo(instant, (stepMs) => clock.set(operatorId, stepMs));
    return { now: formatInstant(instant) };
  }
}
