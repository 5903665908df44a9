import { Injectable } from '@nestjs/common';
import { endBoost, Metering, noteGrantExpiry } from '#platform/entitlements';
import { JobRunner } from '#platform/jobs';

/** Puts the expiry of grants and boosts in the history, and tells webhooks. */
@Injectable()
export class Expiries {
  constructor(metering: Metering, runner: JobRunner) {
    runner.serve('entitlements', {
      lanes: 4,
      lanesPerWorkspace: 1,
      run: ({ workspaceId, kind, subject, dueAtMs }) =>
        metering.change(workspaceId, null, async (change) => {
          await (kind === 'boost' ? endBoost : noteGrantExpiry)({ ...change, nowMs: dueAtMs }, subject);
        }),
    });
  }
}
