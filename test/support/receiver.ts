import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

/** A webhook receiver on loopback. Set `answers[path]` to a status, `{status, headers}`, or 'hang'. */
export async function startReceiver() {
  const requests = [];
  const answers = {};
  const hanging = [];
  const server = createServer(async (request, response) => {
    const body = await text(request);
    requests.push({ path: request.url, headers: request.headers, body, json: JSON.parse(body || 'null') });
    const answer = answers[request.url] ?? 200;
    if (answer === 'hang') hanging.push(response);
    else response.writeHead(answer.status ?? answer, answer.headers).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    host,
    url: `http://${host}`,
    answers,
    at: (path) => requests.filter((request) => request.path === path),
    events: (path) => requests.filter((request) => request.path === path).map(({ json }) => json),
    /** Answers the requests that hang. */
    release: () => hanging.splice(0).forEach((response) => response.end()),
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}
