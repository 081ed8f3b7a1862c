// The built command, with the real extractor in its threads.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lockerCommands, runCommand } from '../support/command.ts';
import { upload } from '../support/cozy.ts';
import { ubl } from '../support/e-invoices.ts';
import { mailOf } from '../support/extraction.ts';
import { scratchFolder } from '../support/folders.ts';
import { PASSWORD, plainInvoice } from '../support/mixed-documents.ts';

const LOCKED = join(import.meta.dirname, '../fixtures/mixed-documents/locked-january.pdf');

async function read(path, { env, flags = [] } = {}) {
  const { code, stdout, stderr } = await runCommand(['read', path, ...flags], { env });
  const records = stdout.split('\n').filter(Boolean).map(JSON.parse);
  return { code, records, types: records.map(({ type }) => type), stderr };
}

test('`garner read` prints each mail’s bill after it, by the date order given, and goes on past a damaged PDF', async () => {
  const attachments = [
    { filename: 'broken.pdf', content: '%PDF-1.4\n/Page\n%%EOF' },
    { filename: 'invoice.pdf', content: await plainInvoice('Volt Ltd', 'V-1', '02/03/2025', 50) },
  ];
  const mails = await Promise.all(
    attachments.map((it) => mailOf({ subject: it.filename, text: 'Hello', attachments: [it] })),
  );
  const path = join(scratchFolder(), 'mail.mbox');
  writeFileSync(
    path,
    mails.map((mail) => `From a@b Fri Mar 14 22:30:00 2025\n${mail}\n\n`).join(''),
  );
  const { code, records, types, stderr } = await read(path, { flags: ['--date-order', 'mdy'] });
  const mail = ['message/import', 'file/import', 'file/import'];
  expect([code, types]).toEqual([0, [...mail, ...mail, 'bill/extractor']]);
  expect(records[6].body).toMatchObject({
    date: '2025-02-03',
    amount: 60,
    invoice: `io.cozy.files:${records[5].id}`,
  });
  expect(stderr).toContain('damaged');
});

test('it keeps a locked PDF as a file, and reads it with the password in the environment', async () => {
  expect(await read(LOCKED)).toMatchObject({
    code: 0,
    types: ['file/import'],
    stderr: expect.stringMatching(/locked.*GARNER_PDF_PASSWORD/),
  });
  expect(await read(LOCKED, { env: { GARNER_PDF_PASSWORD: PASSWORD } })).toMatchObject({
    types: ['file/import', 'bill/extractor'],
    stderr: '',
  });
});

test('a locker reads what a program uploads, and on request what it held before', async () => {
  const garner = lockerCommands(scratchFolder());
  const token = await garner.output('token', '--scope', '*');
  const idle = await garner.start();
  await upload(idle.as(token), 'old.xml', ubl({ number: 'R-1' }));
  await idle.stop();
  expect((await runCommand(['read-documents', ...garner.where])).stdout).toContain(
    'documents: 1, bills: 1',
  );

  const app = (await garner.serve()).as(token);
  await upload(app, 'new.xml', ubl({ number: 'R-2' }));
  const numbers = async () =>
    (await app.read('/getBills')).map(({ vendorRef }) => vendorRef).sort();
  await expect.poll(numbers, { timeout: 30_000 }).toEqual(['R-1', 'R-2']);
});
