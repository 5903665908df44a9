import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Provenance } from '#platform/access';
import { queueMail } from '#platform/outbox';
import { Secrets } from '#platform/secrets';
import { guessesAt, replacePassword } from './credentials';
import { issueToken, requireToken } from './link-tokens';
import { hashPassword } from './password-hash';
import { People, type Person, personWith } from './people';
import { Throttle } from './throttle';

const HOUR_MS = 3_600_000;

@Injectable()
export class PasswordResets {
  constructor(
    private readonly people: People,
    private readonly throttle: Throttle,
    private readonly secrets: Secrets,
    private readonly provenance: Provenance,
  ) {}

  /** Does the same for the caller whether or not the address has an account. */
  async mailLink({ ip }: FastifyRequest, email: string): Promise<void> {
    await this.throttle.count([
      [`reset ${email}`, 3],
      [`reset from ${ip}`, 30],
    ]);
    await this.people.transact(async (tx, now) => {
      const person = await personWith(tx, 'email', email);
      if (!person) return;
      const token = await issueToken(tx, 'reset', person.id, now, HOUR_MS);
      const link = `${this.provenance.publicUrl()}/auth/reset-password#${token}`;
      const text = `Choose a new password within an hour:\n${link}\n\nIf you did not ask for this, ignore it: nothing has changed.`;
      await queueMail(
        tx,
        { to: [email], subject: 'Reset your Runrate password', text },
        now.getTime(),
        this.secrets,
      );
    });
  }

  async complete(request: FastifyRequest, token: string, password: string): Promise<Person> {
    // First, so that a stranger cannot make the server hash.
    await this.people.transact((tx, now) => requireToken(tx, 'reset', token, now));
    const passwordHash = await hashPassword(password);
    return this.people.transact(async (tx, now) => {
      const { person_id } = await requireToken(tx, 'reset', token, now);
      await replacePassword(tx, person_id, passwordHash, null);
      const person = await tx.one<Person>('UPDATE people SET is_verified = true WHERE id = $1 RETURNING *', [
        person_id,
      ]);
      await this.throttle.forgive(tx, guessesAt(person.email, request), true);
      return person;
    });
  }
}
