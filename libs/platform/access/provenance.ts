import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { CONFIG, type Config } from '#platform/config';
import { Secrets } from '#platform/secrets';

export const FORWARDED_HEADER = 'x-runrate-forwarded';
const MAX_USER_AGENT_LENGTH = 500;

export interface Origin {
  ip_address: string | null;
  user_agent: string | null;
}

interface Forwarded {
  address: string;
  publicUrl: string | null;
}

/** Where a request came from and where it was sent, also when a gateway has passed it on. */
@Injectable()
export class Provenance {
  /** Set once this process listens, if it is a gateway. */
  listeningAt: string | null = null;

  constructor(
    private readonly secrets: Secrets,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  originOf(request: FastifyRequest): Origin {
    return {
      ip_address: this.forwarded(request)?.address ?? request.ip ?? null,
      user_agent: request.headers['user-agent']?.slice(0, MAX_USER_AGENT_LENGTH) ?? null,
    };
  }

  /** The base of links. Never the Host header, which whoever asks for a password reset could choose. */
  publicUrl(request?: FastifyRequest): string | null {
    return (
      this.config.publicUrl ?? this.listeningAt ?? (request && this.forwarded(request)?.publicUrl) ?? null
    );
  }

  /** Sealed, since callers can reach the other services directly and must not name their own address. */
  forwardingHeaders(request: FastifyRequest): Record<string, string> {
    if (!this.secrets.canSeal) return {};
    const forwarded: Forwarded = { address: request.ip, publicUrl: this.publicUrl() };
    return { [FORWARDED_HEADER]: this.secrets.seal(JSON.stringify(forwarded), FORWARDED_HEADER) };
  }

  private forwarded({ headers }: FastifyRequest): Forwarded | null {
    const sealed = headers[FORWARDED_HEADER];
    const json = typeof sealed === 'string' ? this.secrets.tryUnseal(sealed, FORWARDED_HEADER) : null;
    return json === null ? null : (JSON.parse(json) as Forwarded);
  }
}
