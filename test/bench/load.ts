import { once } from 'node:events';
import { connect } from 'node:net';

/**
 * Posts over kept connections for a while, and returns how many answers came; any but 200 is an error. It
 * writes to bare sockets, since an HTTP library would take so much of the CPU that all servers looked alike.
 */
export async function postFor(seconds, connections, address, key, nextBody) {
  const { hostname, port, pathname } = new URL(address);
  const head = `POST ${pathname} HTTP/1.1\r\nhost: bench\r\nauthorization: Bearer ${key}\r\ncontent-type: application/json`;
  const deadline = performance.now() + seconds * 1000;
  let answers = 0;
  async function keepPosting() {
    const socket = connect(Number(port), hostname).setNoDelay().setEncoding('latin1');
    await once(socket, 'connect');
    while (performance.now() < deadline) {
      const body = JSON.stringify(nextBody());
      socket.write(`${head}\r\ncontent-length: ${body.length}\r\n\r\n${body}`);
      let answer = '';
      while (!answer.endsWith('}')) answer += (await once(socket, 'data'))[0];
      if (!answer.startsWith('HTTP/1.1 200')) throw new Error(answer);
      answers++;
    }
    socket.destroy();
  }
  await Promise.all(Array.from({ length: connections }, keepPosting));
  return answers;
}
