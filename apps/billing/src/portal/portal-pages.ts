import { Injectable, type StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { ActivityLog, Provenance } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { ApiError, notFound } from '#platform/http';
import { Billing } from '../books/billing';
import { onceFor } from '../books/call';
import { Providers } from '../payments/providers';
import { Printer } from '../printing/printer';
import { html } from './html';
import { overviewPage } from './overview-page';
import { page } from './page-frame';
import { fieldsOf, PortalActions, type Response } from './portal-actions';
import { findPortalSession, type PortalSession } from './portal-session';

const DOCUMENTS = ['invoice', 'receipt', 'credit-note'] as const;
const HTML = 'text/html; charset=utf-8';

/** Finds the session that a link names, and answers its requests with a page or a document. */
@Injectable()
export class PortalPages {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly billing: Billing,
    private readonly providers: Providers,
    private readonly printer: Printer,
    private readonly actions: PortalActions,
    private readonly activity: ActivityLog,
    private readonly provenance: Provenance,
  ) {}

  overview(reply: FastifyReply) {
    return this.serve(reply, async (session) =>
      this.show(reply, session, await this.actions.finishSetup(session)),
    );
  }

  download(name: string, id: string, reply: FastifyReply) {
    return this.serve(reply, ({ workspaceId, customerId }) => {
      const kind = DOCUMENTS.find((known) => known === name);
      if (!kind) throw notFound('There is no such document');
      return this.printer.download(workspaceId, kind, id, customerId);
    });
  }

  submit(deed: string, reply: FastifyReply) {
    const { request } = reply;
    return this.serve(reply, async (session) => {
      const act = this.actions.byName.get(deed);
      if (!act) throw notFound('There is no such form');
      const field = fieldsOf(request.body);
      const key = request.headers['idempotency-key']?.toString() ?? field('key');
      const call = {
        workspaceId: session.workspaceId,
        once: onceFor(session.token, key, [deed, String(request.body)]),
      };
      const response = await act({
        session,
        call,
        field,
        publicUrl: this.provenance.publicUrl(request) ?? '',
      });
      return this.show(reply, session, response, field('id'));
    });
  }

  /** A refusal is shown on the overview. */
  private async serve(
    reply: FastifyReply,
    work: (session: PortalSession) => Promise<string | StreamableFile>,
  ) {
    const { session: token } = reply.request.query as { session?: unknown };
    const session = await findPortalSession(this.database, token, await this.clock.now());
    if (!session) {
      void reply.status(401).type(HTML);
      return page('This link has expired', html`<p>Ask for a new one where you got it.</p>`);
    }
    try {
      return await work(session);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return this.overviewWith(reply.status(error.status), session, error.message);
    }
  }

  private async show(
    reply: FastifyReply,
    session: PortalSession,
    response: Response | null,
    resourceId?: string,
  ): Promise<string> {
    void reply.status(200).type(HTML);
    if (response && 'page' in response) return response.page;
    const { workspaceId, customerId: id } = session;
    if (response) {
      const actor = { type: 'customer', id, name: id } as const;
      await this.activity.record(workspaceId, reply.request, {
        action: response.action,
        actor,
        resourceId: resourceId || id,
      });
    }
    return this.overviewWith(reply, session, response?.notice);
  }

  private async overviewWith(reply: FastifyReply, session: PortalSession, notice?: string): Promise<string> {
    const { workspaceId } = session;
    const offered = await this.providers.offered(workspaceId, await this.billing.settingsOf(workspaceId));
    void reply.type(HTML);
    return this.billing.read(workspaceId, (reading) => overviewPage(reading, session, offered, notice));
  }
}
