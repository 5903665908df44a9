import { checkAgainstDocument } from './documented';

/** Calls a server as a user would. The `request` method returns any answer; the others insist on success. */
export function clientFor(url, key, ownHeaders = {}) {
  async function request(method, path, body = undefined, headers = {}) {
    const isRaw = typeof body === 'string' || Buffer.isBuffer(body);
    const response = await fetch(url + path, {
      method,
      headers: {
        ...(key && { authorization: `Bearer ${key}` }),
        'content-type': 'application/json',
        ...ownHeaders,
        ...headers,
      },
      body: isRaw || body === undefined ? body : JSON.stringify(body),
      redirect: 'manual',
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    const isJson = text !== '' && response.headers.get('content-type')?.includes('json');
    const answer = {
      status: response.status,
      headers: response.headers,
      body: isJson ? JSON.parse(text) : text,
    };
    if (isJson) checkAgainstDocument(url, method, path, answer.status, answer.body);
    return response.headers.get('content-type') === 'application/pdf' ? { ...answer, body: bytes } : answer;
  }

  async function succeed(method, path, body = undefined) {
    const answer = await request(method, path, body);
    if (answer.status >= 300)
      throw new Error(`${method} ${path}: ${answer.status} ${JSON.stringify(answer.body)}`);
    return answer.body;
  }

  const get = (path) => succeed('GET', `${path}${path.includes('?') ? '&' : '?'}consistent=true`);
  return {
    request,
    status: async (method, path, body = undefined, headers = {}) =>
      (await request(method, path, body, headers)).status,
    /** A consistent read. */
    get,
    post: (path, body) => succeed('POST', path, body),
    put: (path, body) => succeed('PUT', path, body),
    patch: (path, body) => succeed('PATCH', path, body),
    delete: (path) => succeed('DELETE', path),

    /** Imports rows, all of which must be accepted. */
    async load(kind, rows) {
      const { result } = await succeed('POST', `/data/${kind}`, rows);
      const refused = result.find((row) => row.import_status === 'error');
      if (refused) throw new Error(`${kind} ${refused.id}: ${refused.import_error}`);
      return result.map((row) => row.import_status);
    },

    /** As [day, type, change], oldest first. */
    async movements(customer) {
      const { result } = await get(
        `/reports/movement-table?customer=${encodeURIComponent(customer)}&date=all&order=asc`,
      );
      return result.list.map(({ date, type, mrr_change }) => [date, type, mrr_change]);
    },
  };
}
