import { clientFor } from './client';

export const PASSWORD = 'correct horse battery';

/** A client with the first key of a new workspace. */
export async function newWorkspace(server, fields = {}) {
  const { id, api_key } = await server.post('/workspaces', { name: 'Acme', ...fields });
  return { ...clientFor(server.url, api_key), id, key: api_key, url: server.url };
}

/** A client with a new key of the workspace. */
export async function newKey(workspace, fields) {
  const { id, key } = await workspace.post('/account/api-keys', { name: 'Test', ...fields });
  return { ...clientFor(workspace.url, key), id, key, url: workspace.url };
}

/** A client with the cookie that an answer has set. */
export function sessionOf(server, answer, headers = {}) {
  const cookie = answer.headers.get('set-cookie').split(';')[0];
  return { ...clientFor(server.url, null, { cookie, ...headers }), cookie, id: answer.body.id };
}

export function tokenIn(text) {
  return /\/auth\/[\w-]+#(\S+)/.exec(text)[1];
}

/** Invites someone, and has them accept through the mailed link. */
export async function join(workspace, smtp, email, fields = {}) {
  const member = await workspace.post('/account/team/invite', { email, ...fields });
  const token = tokenIn((await smtp.take(email)).text);
  const answer = await clientFor(workspace.url, null).request('POST', '/auth/accept-invitation', {
    token,
    password: PASSWORD,
  });
  return { ...sessionOf(workspace, answer), memberId: member.id, url: workspace.url };
}
