import { hash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { scratchFolder } from '../support/folders.ts';
import { openLocker } from '../support/locker.ts';
import { sampleMail } from '../support/mail-samples.ts';
import { PASSWORD, startMailServer } from '../support/mail-server.ts';
import { whyNoMailServer, whyNoServices } from '../support/requirements.js';
import { install, probeFolder } from '../support/services.ts';
import { describeNeeding } from '../support/skipping.ts';

const [READER, SERVER] = ['reader@mail.example', 'mail.localhost'];

// The tests follow one mailbox through time, so each builds on the one before.
describeNeeding(whyNoMailServer() ?? whyNoServices(), 'the IMAP connector on real Dovecot', () => {
  const folder = scratchFolder(afterAll);
  const mails = Array.from({ length: 30 }, (_, index) => sampleMail(index + 1));
  const sources = (from, to) => mails.slice(from, to).map(({ source }) => source);
  let dovecot, locker, person, service;

  beforeAll(async () => {
    const extensions = [{ name: 'subjectAltName', altNames: [{ type: 2, value: SERVER }] }];
    const identity = await generate([{ name: 'commonName', value: SERVER }], {
      algorithm: 'sha256',
      extensions,
    });
    const tls = { cert: join(folder, 'cert.pem'), key: join(folder, 'key.pem') };
    writeFileSync(tls.cert, identity.cert);
    writeFileSync(tls.key, identity.private);
    vi.stubEnv('NODE_EXTRA_CA_CERTS', tls.cert);
    [dovecot, locker] = [await startMailServer([READER], { tls }), await openLocker()];
    dovecot.deliver(READER, 'INBOX', sources(0, 20));
    dovecot.deliver(READER, 'Archives.Été & 2025', sources(20, 27), { subscribed: false });
    dovecot.deliver(READER, 'Empty', []);
    person = await locker.person();
    service = await install(locker, person, 'imap', {
      fields: {
        server: SERVER,
        port: dovecot.tlsPort,
        security: 'tls',
        login: READER,
        password: PASSWORD,
      },
    });
  });

  afterAll(() => Promise.all([dovecot?.stop(), locker?.remove()]));

  const messages = () => person.read('/getMessages');

  test('every folder’s messages and attachments are saved over TLS, and none is marked as read', async () => {
    const run = await service.run();
    expect(run, run.log).toMatchObject({ state: 'done' });
    const [saved, files] = [await messages(), await person.read('/getFiles')];
    expect(saved.map(({ subject }) => subject).sort()).toEqual(
      mails
        .slice(0, 27)
        .map(({ subject }) => subject)
        .sort(),
    );
    expect(saved.filter(({ tag }) => tag.includes('Archives.Été & 2025'))).toHaveLength(7);
    const attached = saved.flatMap(({ attachments }) => attachments);
    expect(attached.length).toBeGreaterThan(0);
    for (const { file, size } of attached)
      expect(
        (
          await (
            await person.fetch(
              `${person.origin}/files/download/${file.split(':')[1]}?bearer_token=${person.token}`,
            )
          ).bytes()
        ).length,
      ).toBe(size);
    const hashes = mails
      .slice(0, 27)
      .flatMap(({ attachments = [] }) => attachments.map(({ bytes }) => hash('sha256', bytes)));
    expect(files.map(({ sha256 }) => sha256)).toEqual(expect.arrayContaining(hashes));
    expect([dovecot.count(READER, 'SEEN'), dovecot.count(READER, 'ALL')]).toEqual([0, 27]);
  });

  test('the operator’s certificates hold for a service in another language too', async () => {
    const script = `import socket, ssl; print(ssl.create_default_context().wrap_socket(socket.create_connection(("${SERVER}", ${dovecot.tlsPort})), server_hostname="${SERVER}").recv(99))`;
    const python = await install(
      locker,
      person,
      probeFolder({ command: ['python3', '-c', script] }),
      { allow: [`${SERVER}:${dovecot.tlsPort}`] },
    );
    expect(await python.run()).toMatchObject({
      state: 'done',
      log: expect.stringContaining('* OK'),
    });
  });

  test('a later run, by STARTTLS, reads only what is new', async () => {
    await service.set({ fields: { port: dovecot.imapPort, security: 'starttls' } });
    const { head_seq } = await person.row();
    expect(await service.run()).toMatchObject({
      state: 'done',
      created: 0,
      log: expect.stringContaining('INBOX: 0 of 20'),
    });
    expect((await person.row()).head_seq).toBe(head_seq);
    dovecot.deliver(READER, 'INBOX', sources(27));
    expect((await service.run()).log).toContain('INBOX: 3 of 23');
    expect(await messages()).toHaveLength(30);
  });

  test('a folder that is numbered anew is read again, and adds nothing', async () => {
    dovecot.doveadm(['mailbox', 'update', '-u', READER, '--uid-validity', '7', 'INBOX']);
    expect(await service.run()).toMatchObject({
      state: 'done',
      created: 0,
      log: expect.stringContaining('INBOX: 23 of 23'),
    });
  });

  test('a message that cannot be read is named, and does not hold up the others', async () => {
    dovecot.deliver(READER, 'Odd', ['<html>not a mail', sampleMail(31).source]);
    for (const _ of [1, 2])
      expect((await service.run()).error).toMatchObject({
        code: 'INCOMPLETE',
        message: expect.stringContaining('Odd, message 1'),
      });
    expect(await messages()).toHaveLength(31);
  });

  test('a folder that is not there, a certificate for another name and a wrong password each say so', async () => {
    await service.set({ fields: { folders: 'inbox, Bills' } });
    expect((await service.run()).error.message).toContain('There is no folder “Bills”');
    expect((await service.put({ fields: { server: 'other.localhost' } })).body.error).toBe(
      'password: give it again for another server.',
    );
    await service.set({ fields: { server: 'other.localhost' } });
    expect((await service.run()).error).toMatchObject({
      code: 'VENDOR_DOWN',
      message: expect.stringContaining('certificate'),
    });
    await service.set({ fields: { server: SERVER, password: 'wrong' } });
    expect((await service.run()).error.code).toBe('LOGIN_FAILED');
  });
});
