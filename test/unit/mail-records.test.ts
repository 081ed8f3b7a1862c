// The keys and bodies here are stored in people's archives. If one changes, their mail is doubled
// or rewritten at the next sync.

import { afterEach, expect, test, vi } from 'vitest';
import { fetch as syncRoundcube } from '../../src/connectors/roundcube/pilot.ts';
import { mailReader } from '../../src/core/formats/mail/mail-reader.ts';
import { saveMessage } from '../../src/services/imap/save-message.ts';

const mailWith = (subject) =>
  new TextEncoder().encode(
    [
      'From: Ann <ann@sender.example>',
      'To: bob@mail.example',
      `Subject: ${subject}`,
      'Date: Mon, 3 Mar 2025 10:00:00 +0100',
      'Message-ID: <1@sender.example>',
      'X-Gmail-Labels: Bills',
      'Content-Type: multipart/mixed; boundary=b',
      '',
      '--b',
      '',
      'Hello',
      '--b',
      'Content-Type: application/octet-stream',
      'Content-Disposition: attachment; filename="bill: 3"',
      '',
      '%PDF-1.4',
      '--b--',
    ].join('\r\n'),
  );

async function imported(bytes) {
  const records = [];
  for await (const item of mailReader.read(new Blob([bytes]))) records.push(...item.records);
  return records.map(({ bytes: _, ...record }) => record);
}

async function overImap(bytes) {
  const events = [];
  vi.stubGlobal('fetch', async (_, { method, body }) => {
    const sent = method === 'POST' ? JSON.parse(body) : [];
    return Response.json(sent.map((event) => ({ id: `id${events.push(event)}` })));
  });
  await saveMessage({ id: 'imap', lockerUrl: 'http://127.0.0.1', token: '' }, 'Work', bytes);
  return events;
}

async function fromRoundcube(bytes) {
  let harvest;
  await syncRoundcube({
    fetchPage: async (_, method) => (method === 'readFolders' ? [{ id: 'W', name: 'Work' }] : {}),
    attempt: (part, work) => part === 'Work' && work(),
    fetchFile: async () => new Blob([bytes]),
    fileReference: (key) => `file ${key}`,
    async saveList({ withDetail }) {
      harvest = await withDetail({ uid: '7' });
    },
  });
  return [...harvest.records, ...harvest.files.map((file) => ({ ...file, blob: file.blob.size }))];
}

afterEach(() => void vi.unstubAllGlobals());

test.each([
  ['an import', imported],
  ['IMAP', overImap],
  ['Roundcube', fromRoundcube],
])('%s keeps its keys, bodies and file names', async (_, recordsOf) => {
  const records = [];
  for (const subject of ['Fwd: a/b.eml', '']) records.push(...(await recordsOf(mailWith(subject))));
  const sorted = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  expect(records.map((record) => JSON.stringify(record, sorted)).join('\n')).toMatchSnapshot();
});
