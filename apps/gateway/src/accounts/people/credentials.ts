import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { ActivityLog, type Caller } from '#platform/access';
import type { WorkspaceTransaction } from '#platform/database';
import { ApiError, invalidRequest } from '#platform/http';
import { MIN_PASSWORD_LENGTH, type PasswordChange } from './auth.dto';
import { hashPassword, isPasswordOf } from './password-hash';
import { actorOf, People, type Person, personWith, type Profile } from './people';
import { type Allowances, Throttle } from './throttle';

/** The limit for one account from anywhere is wider, so that one stranger cannot lock its owner out. */
export function guessesAt(email: string, { ip }: FastifyRequest): Allowances {
  return [
    [`password ${email} from ${ip}`, 5],
    [`password ${email}`, 25],
  ];
}

/** Every session but `keptSessionId` ends, as do links that could set the password again. */
export async function replacePassword(
  tx: WorkspaceTransaction,
  personId: string,
  passwordHash: string,
  keptSessionId: string | null,
): Promise<void> {
  await tx.run('UPDATE people SET password_hash = $2 WHERE id = $1', [personId, passwordHash]);
  await tx.run('DELETE FROM person_sessions WHERE person_id = $1 AND id IS DISTINCT FROM $2', [
    personId,
    keptSessionId,
  ]);
  await tx.run('DELETE FROM person_tokens WHERE person_id = $1', [personId]);
}

@Injectable()
export class Credentials {
  constructor(
    private readonly people: People,
    private readonly throttle: Throttle,
    private readonly activity: ActivityLog,
  ) {}

  async verify(request: FastifyRequest, email: string, password: string, refusal: string): Promise<Person> {
    const allowances: Allowances = [...guessesAt(email, request), [`password from ${request.ip}`, 100]];
    await this.throttle.count(allowances);
    const person = await this.people.transact((tx) => personWith(tx, 'email', email));
    if ((await isPasswordOf(person?.password_hash, password)) && person) {
      await this.people.transact((tx) => this.throttle.forgive(tx, allowances));
      return person;
    }
    if (person) {
      const happening = { action: 'auth.sign_in_failed', actor: actorOf(person), resourceId: person.id };
      await this.activity.recordOfPerson(request, happening);
    }
    throw new ApiError(401, 'wrong_password', refusal);
  }

  async changePassword(caller: Caller, body: PasswordChange, request: FastifyRequest): Promise<void> {
    const { actor, sessionId } = caller;
    await this.verify(request, actor.name, body.current_password, 'current_password is wrong');
    const passwordHash = await hashPassword(body.password);
    await this.people.transact((tx) => replacePassword(tx, actor.id, passwordHash, sessionId));
  }

  /** Makes the person, or checks the password of the one who has this address. */
  async enrol(
    request: FastifyRequest,
    email: string,
    password: string,
    profile: Profile,
    isVerified: boolean,
  ) {
    if (!(await this.people.transact((tx) => personWith(tx, 'email', email)))) {
      if (password.length < MIN_PASSWORD_LENGTH)
        throw invalidRequest(`password must have at least ${MIN_PASSWORD_LENGTH} characters`);
      const passwordHash = await hashPassword(password);
      const made = await this.people.transact((tx, now) =>
        tx.row<Person>(
          `INSERT INTO people (workspace_id, id, email, password_hash, profile, is_verified, created_at)
           VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (email) DO NOTHING RETURNING *`,
          [tx.workspaceId, randomUUID(), email, passwordHash, JSON.stringify(profile), isVerified, now],
        ),
      );
      if (made) return made;
    }
    return this.verify(
      request,
      email,
      password,
      'This address has an account already, and that is not its password',
    );
  }
}
