import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import PostalMime from 'postal-mime';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createMailer } from '../../src/locker/mail/mailer.ts';
import { lockerCommands } from '../support/command.ts';
import { startSmtp } from '../support/smtp.ts';

const MESSAGE = { to: 'ann@mail.test', subject: 'Été', text: 'Voilà\n.\nfin' };

async function mailer(options) {
  const [smtp, log] = [await startSmtp(), []];
  const data = mkdtempSync(join(tmpdir(), 'garner-test-'));
  onTestFinished(() => smtp.close().then(() => rmSync(data, { recursive: true })));
  const send = createMailer({ data, smtp: smtp.url, ...options }, (line) => log.push(line));
  return { smtp, log, data, send };
}

test('a mail goes by SMTP, and a person’s words add no header or recipient', async () => {
  const { smtp, send } = await mailer({ mailFrom: 'Our locker <locker@host.test>' });
  await send({ ...MESSAGE, subject: 'Été\r\nBcc: eve@mail.test' });
  for (const to of ['ann@mail.test, eve@mail.test', 'ann@mail.test\r\nBcc: eve@mail.test', ''])
    await expect(send({ ...MESSAGE, to })).rejects.toMatchObject({ status: 422 });
  expect(smtp.mails).toMatchObject([
    {
      recipients: ['ann@mail.test'],
      from: { name: 'Our locker', address: 'locker@host.test' },
      subject: 'Été Bcc: eve@mail.test',
      text: 'Voilà\n.\nfin\n',
    },
  ]);
});

test('a mail that is refused is a 502, and the log says why without naming anyone', async () => {
  const { smtp, send, log } = await mailer();
  smtp.refused.add(MESSAGE.to);
  await expect(send(MESSAGE)).rejects.toMatchObject({ status: 502 });
  expect(log).toEqual(['A mail was not sent: EENVELOPE 550']);
});

test('with no server, a mail is a private file in the outbox', async () => {
  const { data, send } = await mailer({ smtp: undefined });
  await send(MESSAGE);
  const names = readdirSync(join(data, 'outbox'));
  expect(names).toEqual([expect.stringMatching(/\.eml$/)]);
  const path = join(data, 'outbox', names[0]);
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(await PostalMime.parse(readFileSync(path))).toMatchObject({
    to: [{ address: MESSAGE.to }],
    subject: 'Été',
  });
});

test('a server or a sender that cannot be one is refused at the start', async () => {
  await expect(mailer({ smtp: 'mail.test:25' })).rejects.toThrow('smtp://');
  await expect(mailer({ mailFrom: 'Garner' })).rejects.toThrow('sender');
});

test('“garner serve” takes its mail server from the environment', async () => {
  const { smtp, data } = await mailer();
  vi.stubEnv('GARNER_SMTP', smtp.url);
  onTestFinished(() => vi.unstubAllEnvs());
  const garner = lockerCommands(data);
  const app = (await garner.serve(0, '--mail-from', 'locker@host.test')).as(await garner.token());
  await garner.output('instance', 'set', 'localhost', '--email', MESSAGE.to);
  await app.post('/settings/instance/deletion');
  expect(smtp.to(MESSAGE.to)).toMatchObject([{ from: { address: 'locker@host.test' } }]);
});
