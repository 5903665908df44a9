import createClient from 'openapi-fetch';
import { apiKey } from './credentials';
import { failureOf, unreachable } from './failure';
import type { components, paths } from './schema';

export type Schemas = components['schemas'];

/** Reports trail a write, so for this long after one, reads wait for it. */
const CONSISTENT_FOR_MS = 60_000;

let workspaceId: string | null = null;
let consistentUntil = 0;

export function actIn(id: string | null): void {
  workspaceId = id;
}

export function noteWrite(): void {
  consistentUntil = Date.now() + CONSISTENT_FOR_MS;
}

export const followsWrite = () => Date.now() < consistentUntil;

export function callerHeaders(): Record<string, string> {
  const key = apiKey.get();
  if (key) return { authorization: `Bearer ${key}` };
  return workspaceId ? { 'x-workspace-id': workspaceId } : {};
}

async function send(request: Request): Promise<Response> {
  for (const [name, value] of Object.entries(callerHeaders())) request.headers.set(name, value);
  const response = await fetch(request).catch(() => Promise.reject(unreachable()));
  if (response.ok) return response;
  throw failureOf(response.status, await response.text(), response.headers.get('retry-after'));
}

/** Any answer but success is thrown as an `ApiFailure`. */
export const api = createClient<paths>({ fetch: send });

export async function bodyOf<Body>(call: Promise<{ data?: Body }>): Promise<Body> {
  return (await call).data as Body;
}

export const byId = (id: string) => ({ params: { path: { id } } });

export function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(content),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A plain link would carry neither the key nor the workspace. */
export async function download(address: string, fileName: string): Promise<Headers> {
  const response = await send(new Request(address));
  saveFile(fileName, await response.blob());
  return response.headers;
}
