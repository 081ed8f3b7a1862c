import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';

/** A real SMTP server on loopback. A mail is kept before its sender is told that it was taken. */
export async function startSmtp() {
  const mails = [];
  const refused = new Set();
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo: ({ address }, _, done) =>
      done(refused.has(address) ? new Error(`No mailbox for ${address}`) : undefined),
    async onData(stream, { envelope }, done) {
      const parsed = await PostalMime.parse(await buffer(stream));
      mails.push({ ...parsed, recipients: envelope.rcptTo.map(({ address }) => address) });
      done();
    },
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `smtp://127.0.0.1:${server.server.address().port}`,
    /** As postal-mime reads them, with the envelope's `recipients`. */
    mails,
    /** Addresses for which it answers 550. */
    refused,
    /** Oldest first. */
    to: (address) => mails.filter(({ recipients }) => recipients.includes(address)),
    close: () => new Promise((resolve) => server.close(resolve)),
  };
}
