import { Injectable } from '@nestjs/common';
import { type DueJob, JobRunner } from '#platform/jobs';
import { Billing } from './books/billing';
import type { Books, Task } from './books/books';
import { Refunder } from './credits/refunder';
import { Taxes } from './invoices/taxes';
import { Collector } from './payments/collector';
import { retryInvoice } from './payments/dunning';
import { billLateUsage, endPeriodIfDue, warnOfTrialEnd } from './subscriptions/renewal';

/** Each task looks at the stored state first, so running it twice does nothing twice. */
@Injectable()
export class DueBilling {
  constructor(billing: Billing, collector: Collector, refunder: Refunder, taxes: Taxes, runner: JobRunner) {
    const inBooks = (work: (books: Books, id: string) => Promise<void>) => (job: DueJob) =>
      billing.atItsTime(job, (books) => work(books, job.subject));
    const tasks: Record<Task, (job: DueJob) => Promise<void>> = {
      'end-period': inBooks(endPeriodIfDue),
      'warn-of-trial-end': inBooks(warnOfTrialEnd),
      'bill-late-usage': inBooks(billLateUsage),
      retry: inBooks(retryInvoice),
      finalize: (job) => taxes.finalize(job),
      charge: (job) => collector.charge(job),
      refund: (job) => refunder.refund(job),
    };
    runner.serve('billing', {
      lanes: 32,
      lanesPerWorkspace: 8,
      inTimeOrder: true,
      run: (job) => tasks[job.kind as Task](job),
    });
  }
}
