// Oversized, deeply nested and highly compressed input, given to processes whose heap is capped.
// What is wrong here runs out of memory or of the test's time, so no time is measured.

import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { BlobReader, BlobWriter, ZipWriter } from '@zip.js/zip.js/lib/zip-core-custom.js';
import { expect, test } from 'vitest';
import { filesInArchive } from '../../src/core/formats/bundles/files.ts';
import { lockerCommands, runCommand } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';
import { unzip } from '../support/household.ts';
import { bill } from '../support/locker.ts';
import { someOf } from '../support/skipping.ts';
import { FILES } from './seeds.ts';

const CAPPED = { NODE_OPTIONS: '--max-old-space-size=256' };
const MEGABYTE = 2 ** 20;
const DEEP = 200_000;
const PATIENCE = 60_000;

function fileOf(content, size) {
  const path = join(scratchFolder(), 'given');
  writeFileSync(path, content);
  if (size) truncateSync(path, size);
  return path;
}

/** It ends by itself, and any failure is in Garner's words. */
async function outcome(...args) {
  const { code, signal, stderr } = await runCommand(args, { env: CAPPED });
  expect(signal, stderr.slice(0, 300)).toBeUndefined();
  expect(stderr).not.toMatch(/call stack|Invalid (string|array)|heap|\n\s+at /i);
  return code === 0 ? 'read' : stderr;
}

const start = (kind, before) => FILES[kind].slice(0, FILES[kind].indexOf(before));
const nestedMail = Array.from(
  { length: 5000 },
  (_, at) => `Content-Type: multipart/mixed; boundary=b${at}x\n\n--b${at}x\n`,
).join('');

test.each(someOf(Object.keys(FILES), 3))(
  'a huge file that begins as %s is refused',
  { timeout: PATIENCE },
  async (kind) => {
    const said = await outcome(
      'read',
      fileOf(FILES[kind], (kind === 'mbox' ? 600 : 3000) * MEGABYTE),
    );
    // A mailbox may have any size, and loses only the mail that is too large.
    expect(said).toMatch(kind === 'mbox' ? /^read$/ : /larger than|not read this kind/);
  },
);

const STRAINING = {
  'nested CAMT': () => start('camt', '<Ntry>') + '<Ntry><a>'.repeat(DEEP),
  'nested OFX': () => start('ofx', '<STMTTRN>') + '<STMTTRN><A>'.repeat(DEEP),
  'nested bookmarks': () =>
    FILES.bookmarks + '<DT><H3>a</H3><DL><DT><A HREF="https://a.example/">a</A>'.repeat(DEEP / 10),
  'nested cards': () => 'BEGIN:VCARD\nFN:A\nAGENT:\n'.repeat(DEEP),
  'nested mail parts': () => start('eml', 'Content-Type') + nestedMail,
  'mail within mail': () =>
    'From: a@a.example\nSubject: a\nContent-Type: message/rfc822\n\n'.repeat(5000),
  'nested HTML in a mail': () =>
    `${start('eml', 'Content-Type')}Content-Type: text/html\n\n${'<div><b>'.repeat(DEEP)}a`,
  'nested address groups': () =>
    `From: a@a.example\nSubject: a\nDate: 1 Mar 2025 09:30 +0000\nTo: ${'a:('.repeat(DEEP)}\n\na`,
  'entities that multiply': () =>
    FILES.camt
      .replace(
        '?>',
        `?><!DOCTYPE a [<!ENTITY e0 "a">${Array.from({ length: 30 }, (_, at) => `<!ENTITY e${at + 1} "&e${at};&e${at};">`).join('')}]>`,
      )
      .replace('Volt', '&e30;'),
  'a million columns': () => FILES.csv + ';'.repeat(MEGABYTE),
  'ten million empty rows': () => FILES.csv + '\n'.repeat(10 * MEGABYTE),
  'ten million empty lines after a card': () => FILES.vcard + '\r'.repeat(10 * MEGABYTE),
  'ten million empty lines after bookmarks': () => FILES.bookmarks + '\r'.repeat(10 * MEGABYTE),
  'a quote that never ends': () => `${FILES.csv}"${'a;\n'.repeat(MEGABYTE)}`,
  'a number of a million digits': () => FILES.qif.replace('1,042', '1'.repeat(MEGABYTE)),
  'a cell of a million spaces': () => FILES.csv.replace('1.234', `1${' '.repeat(MEGABYTE)}2x`),
  'a million parameters': () => FILES.vcard.replace('N;', `N;${'A=b;'.repeat(MEGABYTE)}`),
  'a million folds': () => FILES.vcard.replace('three', '\r\n a'.repeat(MEGABYTE)),
};

test.each(someOf(Object.entries(STRAINING), 2))(
  'a file with %s is read or refused',
  { timeout: PATIENCE },
  async (_, make) => {
    expect(await outcome('read', fileOf(make()))).toMatch(/^read$|^garner: /m);
  },
);

/** A ZIP in which one part goes on for 400 MB. One megabyte is compressed, and repeated. */
async function swollen(parts, path, filling) {
  const chunk = Buffer.from(filling.repeat(MEGABYTE / filling.length));
  const blocks = Array(400).fill(deflateRawSync(chunk, { finishFlush: constants.Z_FULL_FLUSH }));
  const zip = new ZipWriter(new BlobWriter());
  for (const [name, bytes] of Object.entries({ ...parts, [path]: undefined })) {
    if (name !== path) await zip.add(name, new BlobReader(new Blob([bytes])), { level: 0 });
    else
      await zip.add(name, new BlobReader(new Blob([...blocks, deflateRawSync('')])), {
        passThrough: true,
        compressionMethod: 8,
        uncompressedSize: blocks.length * chunk.length,
        signature: blocks.reduce((sum) => crc32(chunk, sum), 0),
      });
  }
  return fileOf(Buffer.from(await (await zip.close()).arrayBuffer()));
}

const BACKUP = await unzip(
  readFileSync(join(import.meta.dirname, '../fixtures/formats/1/browser-backup.zip')),
);

test.each([
  ['garner-backup.json', ' '],
  ['accounts.jsonl', `${BACKUP['accounts.jsonl']}`],
  ['log.jsonl', '\n'],
  ['log.jsonl', 'a'],
  [Object.keys(BACKUP).find((path) => path.startsWith('files/')), '\0'],
])('a backup whose %s swells is refused', { timeout: PATIENCE }, async (path, filling) => {
  const said = await outcome(
    'restore',
    await swollen(BACKUP, path, filling),
    '--data',
    scratchFolder(),
  );
  expect(said).toMatch(new RegExp(`damaged.*${path}`));
});

test('a konnector or a service that swells is refused', { timeout: PATIENCE }, async () => {
  const tarball = fileOf(Buffer.concat(Array(4000).fill(gzipSync(Buffer.alloc(MEGABYTE)))));
  expect(await outcome('service', 'add', tarball, '--data', scratchFolder())).toContain('MiB');

  for (const path of [tarball, await swollen({ 'manifest.konnector': '{}' }, 'main.js', ' ')])
    await expect(filesInArchive(new Blob([readFileSync(path)]))).rejects.toMatchObject({
      notice: { code: 'too_large' },
    });
});

test('a locker refuses such bodies on routes of each kind, and goes on answering', async () => {
  const garner = lockerCommands(scratchFolder());
  const locker = await garner.serveWith(CAPPED);
  const app = locker.as(await garner.token());
  await app.emit('bill/shop', bill('a'));
  const nested = (count) => `${'{"$not":['.repeat(count)}${']}'.repeat(count)}`;
  const inEveryPlace = (value) =>
    `{${['selector', 'obj', 'fields', 'entries', 'docs', 'data', 'keys', 'index'].map((name) => `"${name}":${value}`)}}`;
  const bodies = {
    oversized: [Buffer.alloc(33 * MEGABYTE, ' ')],
    nested: [inEveryPlace(nested(700))],
    'nested and large': [Buffer.from('['.repeat(15 * MEGABYTE) + ']'.repeat(15 * MEGABYTE))],
    'many small values': [Buffer.from(`[${'{},'.repeat(10 * MEGABYTE)}{}]`)],
    compressed: [
      Buffer.concat(Array(1000).fill(gzipSync(Buffer.alloc(MEGABYTE, ' ')))),
      { 'content-encoding': 'gzip' },
    ],
  };
  const routes = [
    ...[
      '/sync/push',
      '/core/shop/event',
      '/editBill',
      '/auth/register',
      '/auth/login',
      '/permissions',
    ],
    ...[
      '/data/org.example.notes/',
      '/data/org.example.notes/_find',
      '/data/org.example.notes/_bulk_docs',
    ],
    ...['/files/_find', '/files/archive', '/jobs/triggers', '/sharings/drives'],
  ];
  const taken = [];
  for (const route of routes) {
    for (const [name, [body, headers]] of Object.entries(bodies)) {
      const { status, headers: answered } = await app
        .post(route, body, { 'content-type': 'application/json', ...headers })
        .catch((error) => {
          throw new Error(
            `${route}, ${name}: ${error.cause} ${locker.printed.stderr.slice(-1500)}`,
          );
        });
      // A connection that closes while the body is being sent loses the reply, now and then.
      const isCut = name === 'oversized' && answered.get('connection') === 'close';
      if (status < 400 || status === 404 || status >= 500 || isCut)
        taken.push(`${route}, ${name}: ${status}`);
    }
  }
  expect(taken).toEqual([]);
  expect((await app.get(`/getBills?terms=${'('.repeat(5000)}`)).status).toBe(400);
  expect(await app.read('/getBills')).toHaveLength(1);
});
