import { Injectable } from '@nestjs/common';
import { Workspaces } from '#platform/access';
import { Database } from '#platform/database';
import { conflict, notFound } from '#platform/http';
import { quoted } from '#domain/records';
import { Billing } from '../books/billing';
import type { Books, Reading } from '../books/books';
import type { Call } from '../books/call';
import type { BillingPlan } from '../catalogue/catalogue';
import { blankCustomer, customers } from '../customers/customer';
import { saveCustomer } from '../customers/save-customer';
import { plansOnOffer } from '../portal/self-service';
import { liveSubscription } from '../subscriptions/renewal';
import {
  LIVE_STATUSES,
  shownSubscription,
  type Subscription,
  subscriptions,
} from '../subscriptions/subscription';

/** Those that grant a package, since only they mean anything to a workspace. */
export async function plansForWorkspaces(reading: Reading): Promise<BillingPlan[]> {
  return (await plansOnOffer(reading)).filter(({ packageCode }) => packageCode !== null);
}

export async function chosenPlan(reading: Reading, name: string): Promise<BillingPlan> {
  const offered = await plansForWorkspaces(reading);
  const plan =
    offered.find(({ id }) => id === name) ?? offered.find(({ packageCode }) => packageCode === name);
  if (plan) return plan;
  throw notFound(
    `There is no plan ${quoted(name)}. On offer: ${offered.map(({ id }) => id).join(', ') || 'none'}`,
  );
}

export async function ownSubscription(
  reading: Reading,
  customerId: string,
): Promise<Subscription | undefined> {
  return (await subscriptions.where(reading, { customerId, status: LIVE_STATUSES })).at(-1);
}

export async function requireOwnSubscription(reading: Reading, customerId: string): Promise<Subscription> {
  const subscription = await ownSubscription(reading, customerId);
  if (!subscription) throw conflict('The workspace has no subscription. Use subscribe.');
  return subscription;
}

/** The operator's books, in which a workspace is the customer of its own id. */
@Injectable()
export class OwnAccount {
  constructor(
    private readonly billing: Billing,
    private readonly database: Database,
    private readonly workspaces: Workspaces,
  ) {}

  sellerId(): Promise<string> {
    return this.workspaces.operatorId();
  }

  async read<Result>(look: (reading: Reading) => Promise<Result>): Promise<Result> {
    return this.billing.read(await this.sellerId(), look);
  }

  /** The workspace becomes a customer with its first action, under its name and an owner's address. */
  async perform<Outcome, Answer = Outcome>(
    { workspaceId: customerId, once }: Call,
    work: (books: Books, customerId: string) => Promise<Outcome>,
    answer?: (reading: Reading, outcome: Outcome) => Promise<Answer>,
  ): Promise<Answer> {
    const workspaceId = await this.sellerId();
    if (customerId === workspaceId) throw conflict("The operator's own workspace is not billed");
    const details = await this.database.inWorkspace(customerId, (tx) =>
      tx.one<{ name: string; email: string | null }>(
        `SELECT name, (SELECT email FROM members WHERE role = 'owner' ORDER BY person_id IS NULL, created_at LIMIT 1) FROM workspaces`,
      ),
    );
    const asCustomer = async (books: Books): Promise<Outcome> => {
      if (!(await customers.find(books, customerId)))
        await saveCustomer(books, { ...blankCustomer(customerId, books.now), ...details });
      return work(books, customerId);
    };
    return this.billing.perform({ workspaceId, once }, asCustomer, answer);
  }

  changeSubscription(call: Call, work: (books: Books, subscription: Subscription) => Promise<void>) {
    const change = async (books: Books, customerId: string): Promise<string> => {
      const { id } = await requireOwnSubscription(books, customerId);
      await work(books, await liveSubscription(books, id));
      return id;
    };
    return this.perform(call, change, shownSubscription);
  }
}
