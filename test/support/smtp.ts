import { once } from 'node:events';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { eventually } from './database';

/** A real SMTP server on loopback, which keeps what it is sent. */
export async function startSmtp() {
  const mails = [];
  const state = { isRefusing: false, refusals: 0 };
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onMailFrom(_address, _session, done) {
      state.refusals += Number(state.isRefusing);
      done(state.isRefusing ? Object.assign(new Error('Try later'), { responseCode: 451 }) : null);
    },
    async onData(stream, session, done) {
      const recipients = session.envelope.rcptTo.map(({ address }) => address);
      mails.push({ ...(await simpleParser(stream)), recipients });
      done();
    },
  });
  server.on('error', () => undefined);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const to = (address) => mails.filter(({ recipients }) => recipients.includes(address));
  return {
    url: `smtp://127.0.0.1:${server.server.address().port}`,
    state,
    to,
    /** Waits for the next mail to the address, and takes it out of the box. */
    take: (address) =>
      eventually(() => {
        const [mail] = to(address);
        if (!mail) throw new Error(`No mail to ${address}`);
        return mails.splice(mails.indexOf(mail), 1)[0];
      }, 20_000),
    stop: () => new Promise((resolve) => server.close(resolve)),
  };
}
