import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { packTar } from 'modern-tar';
import { expect, test } from 'vitest';
import { allowedNetwork, parseHostRule } from '../../src/locker/policy/host-rules.ts';
import {
  formatSchedule,
  nextTime,
  parseSchedule,
} from '../../src/locker/policy/trigger-schedule.ts';
import {
  codeInFolder,
  codeInTar,
  tarOf,
  writeCode,
} from '../../src/locker/services/code-archive.ts';
import {
  readKonnectorManifest,
  readServiceManifest,
} from '../../src/locker/services/read-manifest.ts';
import { RunLog, redactor } from '../../src/locker/services/run-log.ts';
import { SecretCipher } from '../../src/locker/services/secret-cipher.ts';
import { ROOT, scratchFolder } from '../support/folders.ts';

const bytesOf = (json) => Buffer.from(JSON.stringify(json));
const LEAST = { slug: 'shop', command: ['node', 'index.js'], provides: ['bill/shop'] };
const KONNECTOR = JSON.parse(
  readFileSync(join(ROOT, 'test/fixtures/server-konnector/waterworks/manifest.konnector'), 'utf8'),
);

test.each([
  [{ slug: '../up' }, 'slug: expected lower-case'],
  [{ command: [] }, 'command: expected a program'],
  [{ provides: ['*'] }, 'provides.0: expected a service type'],
  [{ provides: ['bill/edits'] }, 'that subtype is Garner’s own'],
  [{ requires: ['io.cozy.settings'] }, 'requires.0: expected a service type'],
  [{ events: { contact: '/events' } }, 'contact is not among what it requires'],
  [{ hosts: ['smtp.example:25'] }, 'is for sending mail'],
  [{ hosts: ['{server}'] }, 'there is no field “server”'],
  [{ schedule: 'often' }, 'expected hourly, daily'],
])('a manifest with %j is refused', (change, reason) => {
  expect(() => readServiceManifest(bytesOf({ ...LEAST, ...change }))).toThrow(reason);
});

test('a manifest saved on Windows reads as a clean one', () => {
  const manifest = { ...LEAST, name: 'Électricité' };
  const text = `\ufeff${JSON.stringify(manifest, null, 2).replaceAll('\n', '\r\n')}`;
  for (const encoding of ['utf8', 'utf16le'])
    expect(readServiceManifest(Buffer.from(text, encoding))).toEqual(
      readServiceManifest(bytesOf(manifest)),
    );
});

test('any value in any place of a manifest is read, or refused by name', () => {
  const kinds = [
    [readServiceManifest, LEAST, /^service\.json/],
    [readKonnectorManifest, KONNECTOR, /^manifest\.konnector/],
  ];
  const names =
    'slug command provides requires events fields hosts schedule permissions locales vendor_link parameters'.split(
      ' ',
    );
  const link = fc.webUrl({ authoritySettings: { withIPv4: true, withPort: true } });
  fc.assert(
    fc.property(
      fc.constantFrom(...kinds),
      fc.constantFrom(...names),
      fc.oneof(fc.jsonValue({ maxDepth: 3 }), link),
      ([read, whole, named], name, value) => {
        let terms;
        try {
          terms = read(bytesOf({ ...whole, [name]: value }));
        } catch (error) {
          expect(error.message).toMatch(named);
          return;
        }
        expect(terms.command.length).toBeGreaterThan(0);
      },
    ),
    { numRuns: 1000 },
  );
});

test('a konnector starts with its vendor’s domain, and on a shared host with its own name alone', () => {
  const hostsAt = (vendor_link) =>
    readKonnectorManifest(bytesOf({ ...KONNECTOR, vendor_link })).hosts;
  expect(
    ['https://clients.eau.co.uk/a', 'https://eau.github.io', 'http://127.0.0.1:6060', ''].map(
      hostsAt,
    ),
  ).toEqual([['*.eau.co.uk'], ['*.eau.github.io'], [], []]);
});

test('a host rule covers its own names and ports, and no look-alike', () => {
  const rules = Object.fromEntries(
    ['*.Shop.example.', 'https://api.example/v1', 'imap.example:993'].map((rule) => [
      parseHostRule(rule),
      'public',
    ]),
  );
  const isReached = (target) =>
    Boolean(
      allowedNetwork(rules, { host: target.split(':')[0], port: Number(target.split(':')[1]) }),
    );
  const open = ['shop.example:443', 'a.b.shop.example:80', 'api.example:443', 'imap.example:993'];
  const closed = [
    'myshop.example:443',
    'shop.example.net:443',
    'shop.example:22',
    'v2.api.example:443',
    'imap.example:443',
  ];
  expect([...open, ...closed].filter(isReached)).toEqual(open);
  for (const rule of [
    '*',
    '*.co.uk',
    '192.0.2.1',
    '0xc0000201',
    'a@b.example',
    'a.example:0',
    'a.example:465',
  ])
    expect(() => parseHostRule(rule), rule).toThrow();
});

test('a schedule’s next time is after now, and it reads back as it was given', () => {
  const cron = fc
    .tuple(fc.nat(59), fc.nat(23), fc.constantFrom('*', '1', '*/5'), fc.constantFrom('*', '1-5'))
    .map(([minute, hour, day, weekday]) => `${minute} ${hour} ${day} * ${weekday}`);
  const schedule = fc.oneof(
    cron,
    fc.constantFrom('hourly', 'daily', 'weekly', 'monthly', '@every 1h30m'),
  );
  fc.assert(
    fc.property(schedule, fc.integer({ min: 1.7e12, max: 2e12 }), (given, now) => {
      expect(nextTime(parseSchedule(given), now)).toBeGreaterThan(now);
      expect(formatSchedule(parseSchedule(given))).toBe(given);
    }),
  );
  expect(nextTime(parseSchedule('0 6 * * 1'), Date.parse('2027-03-02T00:00:00Z'))).toBe(
    Date.parse('2027-03-08T06:00:00Z'),
  );
});

test('a secret opens only in its own place and with its own key', () => {
  const cipher = new SecretCipher(scratchFolder());
  const [sealed, stranger] = [cipher.seal('1 a', 'hunter2'), new SecretCipher(scratchFolder())];
  stranger.seal('', '');
  expect([
    cipher.open('1 a', sealed),
    cipher.open('2 a', sealed),
    stranger.open('1 a', sealed),
  ]).toEqual(['hunter2', undefined, undefined]);
});

test('a log blanks a secret however it is written, and keeps its start and its end', () => {
  const secret = 'p@ss "wörd"';
  const lines = [
    secret,
    JSON.stringify({ secret }),
    `?${new URLSearchParams({ secret })}`,
    encodeURIComponent(secret),
    JSON.stringify(JSON.stringify(secret)),
    'p@ss \\"w\\u00f6rd\\"',
  ];
  expect(lines.map(redactor([secret]))).toEqual([
    '[secret]',
    '{"secret":"[secret]"}',
    '?secret=[secret]',
    '[secret]',
    '"\\"[secret]\\""',
    '[secret]',
  ]);
  const log = new RunLog();
  for (let line = 0; line < 50_000; line++) log.add(`line ${line}`);
  expect([log.text.length < 200_000, /line 0\n.*…\n.*line 49999\n$/s.test(log.text)]).toEqual([
    true,
    true,
  ]);
});

test('code is unpacked as it was packed, and a link in its folder is not followed', async () => {
  const [source, target, outside] = [scratchFolder(), scratchFolder(), scratchFolder()];
  writeFileSync(join(outside, 'private'), 'private words');
  writeFileSync(join(source, `${'é'.repeat(100)}.sh`), 'run', { mode: 0o700 });
  symlinkSync(outside, join(source, 'link'));
  const code = await codeInFolder(source, outside);
  const tar = await tarOf(code);
  await writeCode(await codeInTar(tar), target);
  expect([await codeInFolder(target, outside), Buffer.from(tar).includes('private words')]).toEqual(
    [code, false],
  );
});

test('a tarball writes nothing outside its folder, and one that is cut short or swells is refused', async () => {
  const outside = scratchFolder();
  const file = (name) => ({ header: { name, size: 1 }, body: 'x' });
  await expect(codeInTar(await packTar([file('a/../../up')]))).rejects.toThrow(
    'leads out of the tarball',
  );
  const through = await packTar([
    { header: { name: 'out', type: 'symlink', linkname: outside, size: 0 } },
    file('out/x'),
  ]);
  await expect(writeCode(await codeInTar(through), scratchFolder())).rejects.toThrow();
  expect(await codeInFolder(outside, '/')).toEqual(new Map());

  await expect(codeInTar(gzipSync(through).subarray(0, 60))).rejects.toThrow(
    'not a tarball that can be read',
  );
  await expect(
    codeInTar(Buffer.concat(Array(42).fill(gzipSync(Buffer.alloc(10e6))))),
  ).rejects.toThrow('300 MiB');
});

test('the guide shows the Python example as it is', () => {
  for (const name of ['service.json', 'feed.py'])
    expect(readFileSync(join(ROOT, 'docs/writing-a-service.md'), 'utf8')).toContain(
      readFileSync(join(ROOT, 'docs/examples/feed', name), 'utf8'),
    );
});
