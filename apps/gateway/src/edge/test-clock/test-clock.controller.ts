import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { DueWork } from './due-work';
import { ClockReading } from './test-clock.dto';

@ApiTags('Operations')
@Controller('test-clock')
export class TestClockController {
  constructor(private readonly dueWork: DueWork) {}

  @Post()
  @Action('clock.set')
  @Answers('Set the frozen clock, and wait for all due work. Needs RUNRATE_TEST_CLOCK', ClockReading)
  set(@WorkspaceId() operatorId: string, @Body() body: ClockReading): Promise<ClockReading> {
    return this.dueWork.setTestClock(operatorId, body);
  }
}
